/* What the names that the linker sees begin with. Each FMU's sources have their own version of this file. */

#define LINKED(name) combifmu_##name
