/* Where the FMI functions are: in this DLL, or in an FMU that lies unpacked beside it. */

static HMODULE this_dll(DWORD flags) {
    HMODULE module = NULL;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | flags, (LPCWSTR)(void *)this_dll, &module);
    return module;
}

#ifndef FMU_FOLDER

static bool load_binary(Unit *unit) { return (unit->instance.binary = this_dll(0)) != NULL; }

static bool with_its_libraries(bool (*work)(Unit *), Unit *unit) { return work(unit); }

#else

/* In UTF-8. */
static void fmu_path(char path[COMBIFMU_LONGEST_PATH], const char *inside) {
    wchar_t wide[COMBIFMU_LONGEST_PATH / 4] = {0};
    GetModuleFileNameW(this_dll(GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT), wide, COMBIFMU_LONGEST_PATH / 4 - 1);
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, COMBIFMU_LONGEST_PATH, NULL, NULL);
    char *last = strrchr(path, '\\');
    *(last ? last + 1 : path) = 0;
    combifmu_append(path, COMBIFMU_LONGEST_PATH, FMU_FOLDER);
    combifmu_append(path, COMBIFMU_LONGEST_PATH, inside);
}

static void write_uri(char *uri, const char *path) {
    bool is_on_server = path[0] == '\\';
    uri += snprintf(uri, 16, "%s", is_on_server ? "file:" : "file:///");
    for (const unsigned char *c = (const unsigned char *)path; *c; c++) {
        bool is_plain = ((*c | 32) >= 'a' && (*c | 32) <= 'z') || (*c >= '0' && *c <= '9') || strchr("-._~:", *c);
        uri += snprintf(uri, 4, is_plain || *c == '\\' ? "%c" : "%%%02X", *c == '\\' ? '/' : *c);
    }
}

/* Windows says that a DLL is missing, but not which. */
static bool complain_of_imports(Unit *unit, const char *path) {
    wchar_t wide[COMBIFMU_LONGEST_PATH] = {0};
    MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, COMBIFMU_LONGEST_PATH);
    char *image = (char *)LoadLibraryExW(wide, NULL, DONT_RESOLVE_DLL_REFERENCES);
    if (!image) return false;
    const IMAGE_NT_HEADERS *headers = (void *)(image + ((IMAGE_DOS_HEADER *)image)->e_lfanew);
    DWORD table = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
    for (const IMAGE_IMPORT_DESCRIPTOR *entry = (void *)(image + table); table && entry->Name; entry++) {
        HMODULE needed = LoadLibraryA(image + entry->Name);
        if (needed) FreeLibrary(needed);
        else complain(unit, "The FMU needs %s, which cannot be loaded. Put the folder that has it on PATH, "
                            "or copy it to " FMU_FOLDER "\\binaries\\win64.", image + entry->Name);
    }
    FreeLibrary((HMODULE)image);
    return false;
}

static bool load_binary(Unit *unit) {
    char path[COMBIFMU_LONGEST_PATH] = "";
    fmu_path(path, "\\resources");
    write_uri(unit->resources, path);
    fmu_path(path, "\\binaries\\win64\\" FMU_LIBRARY);
    return !combifmu_load(&unit->instance, path, "Keep the folder " FMU_FOLDER " beside the Type's DLL.") ||
           complain_of_imports(unit, path);
}

/* Windows does not look beside a DLL for those that it needs, unless it is told to. */
static bool with_its_libraries(bool (*work)(Unit *), Unit *unit) {
    char path[COMBIFMU_LONGEST_PATH] = "";
    wchar_t folder[COMBIFMU_LONGEST_PATH] = {0}, before[COMBIFMU_LONGEST_PATH] = {0};
    fmu_path(path, "\\binaries\\win64");
    MultiByteToWideChar(CP_UTF8, 0, path, -1, folder, COMBIFMU_LONGEST_PATH);
    GetDllDirectoryW(COMBIFMU_LONGEST_PATH, before);
    SetDllDirectoryW(folder);
    bool done = work(unit);
    SetDllDirectoryW(*before ? before : NULL);
    return done;
}

#endif

static bool instantiate(Unit *unit) {
    CombifmuInstance *instance = &unit->instance;
    if (!load_binary(unit) || combifmu_bind_all(instance, ROLLS_BACK)) return complain_of_instance(unit);
    instance->callbacks = (CombifmuCallbacks){log_message, (void *)calloc, (void *)free, NULL, unit};
    snprintf(unit->name, sizeof unit->name, "unit%d", unit->number);
    instance->component = instance->instantiate(unit->name, 1, GUID, unit->resources, &instance->callbacks, 0, 1);
    return instance->component || complain(unit, "The FMU does not start. %s", unit->said);
}

static void release(Unit *unit) {
    CombifmuInstance *instance = &unit->instance;
    int (*terminate)(void *) = NULL;
    if (instance->status == STATUS_FATAL) instance->component = instance->saved = NULL; /* no call is allowed any more */
    else if (unit->is_running && !instance->message[0]) combifmu_bind(instance, &terminate, "fmi2Terminate");
    if (instance->saved) instance->free_state(instance->component, &instance->saved);
    instance->saved = NULL;
    if (terminate) terminate(instance->component);
    combifmu_close(instance);
}
