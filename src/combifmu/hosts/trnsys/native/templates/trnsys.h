/* What a Type imports from TRNSYS 18. Arguments are pointers, indices start at 1, and the lengths of texts come last. */

#include <stddef.h>

#define KERNEL __declspec(dllimport)

KERNEL int TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISSTARTTIME(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETCURRENTUNIT(void);
KERNEL int TRNSYSFUNCTIONS_mp_ERRORFOUND(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONSTOPTIME(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE(int *index);
KERNEL double TRNSYSFUNCTIONS_mp_GETINPUTVALUE(int *index);

KERNEL void SETTYPEVERSION(int *version);
KERNEL void SETNUMBEROFPARAMETERS(int *count);
KERNEL void SETNUMBEROFINPUTS(int *count);
KERNEL void SETNUMBEROFOUTPUTS(int *count);
KERNEL void SETNUMBEROFDERIVATIVES(int *count);
KERNEL void SETNUMBEROFDISCRETECONTROLS(int *count);
KERNEL void SETNUMBERSTOREDVARIABLES(int *n_static, int *n_dynamic);
KERNEL void SETITERATIONMODE(int *mode);
KERNEL void SETOUTPUTVALUE(int *index, double *value);
KERNEL void FOUNDBADPARAMETER(int *index, const char *severity, const char *text, size_t n_severity, size_t n_text);
KERNEL void FOUNDBADINPUT(int *index, const char *severity, const char *text, size_t n_severity, size_t n_text);
KERNEL void MESSAGES(int *code, const char *text, const char *severity, int *unit, int *type, size_t n_text, size_t n_severity);

#define ASK(what) TRNSYSFUNCTIONS_mp_##what
