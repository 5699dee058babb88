/* How a call has ended. Every version of FMI gives these the same numbers. */

#ifndef COMBIFMU_STATUS_H
#define COMBIFMU_STATUS_H

typedef enum { STATUS_OK = 0, STATUS_WARNING = 1, STATUS_ERROR = 3 } Status;

#endif
