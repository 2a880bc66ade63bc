// A stand-in for NVIDIA's libcuda.so.1, for CudaDriverTests. It keeps memory and lists calls, but runs no kernel.
// CARDS is the number of cards and CALLS the file of the list. INIT_ERROR, LOAD_ERROR and ALLOC_ERROR make a call fail with that code.
// With RUN_ERROR the first kernel breaks the card, and later calls fail with that code, as they do after a fault of a real card.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { InvalidValue = 1, InvalidContext = 201, InvalidHandle = 400, MostRanges = 4096, Pinned = -1, Pageable = -2 };

// The handle of a context is its card's number plus one. That of a stream or a kernel has the card's number in its low byte.
static _Thread_local intptr_t context;
static _Atomic intptr_t handles;
static _Atomic int broken;
static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static struct { char *start; size_t bytes; int owner; } ranges[MostRanges];

static int setting(const char *name, int otherwise) { return getenv(name) ? atoi(getenv(name)) : otherwise; }
static int card(void) { return context - 1; }
static intptr_t new_handle(void) { return (++handles << 8) + card(); }
static int is_foreign(intptr_t handle) { return (handle & 0xFF) != card(); }

static int note(const char *call, intptr_t stream, size_t bytes)
{
    FILE *list = fopen(getenv("CALLS"), "a");
    fprintf(list, "%d %ld %s %zu\n", card(), (long)stream, call, bytes);
    fclose(list);
    return stream != 0 && is_foreign(stream) ? InvalidHandle : 0;
}

// Replaces the range that starts at `old`, or with NULL a free entry.
static int set_range(void *old, void *start, size_t bytes, int owner)
{
    pthread_mutex_lock(&gate);
    int i = 0;
    while (i < MostRanges && ranges[i].start != old) i++;
    if (i < MostRanges) {
        ranges[i].start = start;
        ranges[i].bytes = bytes;
        ranges[i].owner = owner;
    }
    pthread_mutex_unlock(&gate);
    return i < MostRanges ? 0 : InvalidValue;
}

// The number of a card, or Pinned or Pageable.
static int owner_of(char *start, size_t bytes)
{
    int owner = Pageable;
    pthread_mutex_lock(&gate);
    for (int i = 0; i < MostRanges; i++) {
        if (start >= ranges[i].start && start + bytes <= ranges[i].start + ranges[i].bytes) owner = ranges[i].owner;
    }
    pthread_mutex_unlock(&gate);
    return owner;
}

int cuInit(unsigned flags) { return setting("INIT_ERROR", 0); }
int cuDriverGetVersion(int *version) { *version = setting("DRIVER_VERSION", 12080); return 0; }
int cuGetErrorString(int error, const char **text) { *text = "the stand-in's own words"; return 0; }
int cuDeviceGetCount(int *count) { *count = setting("CARDS", 1); return 0; }
int cuDeviceGet(int *device, int number) { *device = number; return 0; }
int cuDeviceGetName(char *name, int room, int device) { strcpy(name, "Stand-in"); return 0; }
int cuDeviceTotalMem_v2(size_t *bytes, int device) { *bytes = 1 << 30; return 0; }

int cuDeviceGetAttribute(int *value, int attribute, int device)
{
    enum { LastLimitOfShape = 8, WarpSize = 10, Bus = 33, ThreadsPerMultiprocessor = 39, Major = 75, Minor = 76 };
    switch (attribute) {
        case WarpSize: *value = 32; break;
        case ThreadsPerMultiprocessor: *value = 2048; break;
        case Bus: *value = device; break;
        case Major: *value = 9; break;
        case Minor: *value = 0; break;
        default: *value = attribute <= LastLimitOfShape ? 49152 : 1;
    }
    return 0;
}

int cuCtxCreate_v2(intptr_t *created, unsigned flags, int device) { *created = context = device + 1; return 0; }
int cuCtxDestroy_v2(intptr_t destroyed) { return 0; }
int cuCtxSetCurrent(intptr_t current) { context = current; return note("context", 0, 0); }
int cuCtxGetCacheConfig(int *configuration) { *configuration = 0; return 0; }
int cuCtxGetSharedMemConfig(int *configuration) { *configuration = 0; return 0; }
int cuStreamCreate(intptr_t *stream, unsigned flags) { *stream = new_handle(); return context ? broken : InvalidContext; }
int cuStreamDestroy_v2(intptr_t stream) { return 0; }
int cuStreamSynchronize(intptr_t stream) { return broken ? broken : note("wait", stream, 0); }
int cuMemGetInfo_v2(size_t *free, size_t *total) { *free = *total = 1 << 30; return note("room", 0, 0); }
int cuMemHostRegister_v2(void *start, size_t bytes, unsigned flags) { note("pin", 0, bytes); return set_range(NULL, start, bytes, Pinned); }
int cuMemHostUnregister(void *start) { return broken ? broken : set_range(start, NULL, 0, Pageable); }
int cuMemsetD8Async(void *start, unsigned char value, size_t bytes, intptr_t stream) { memset(start, value, bytes); return note("clear", stream, bytes); }

int cuMemAlloc_v2(void **start, size_t bytes)
{
    if (setting("ALLOC_ERROR", 0)) return setting("ALLOC_ERROR", 0);
    *start = calloc(bytes, 1);
    note("allocate", 0, bytes);
    return set_range(NULL, *start, bytes, card());
}

int cuMemFree_v2(void *start)
{
    int error = set_range(start, NULL, 0, Pageable);
    free(start);
    return error;
}

int cuMemcpyAsync(char *target, char *source, size_t bytes, intptr_t stream)
{
    int to = owner_of(target, bytes), from = owner_of(source, bytes);
    if (to != card() && from != card()) return InvalidValue;
    memmove(target, source, bytes);

    // The tool stops if a bunch has no statistics. So a download of their size gets those of 1000 particles, with 0.2 ns and 100 MeV rms.
    static const double moments[] = { 1000, 1.25e-9, 0, 0, 0, 4e-17, 1e19, 0 };
    if (to == Pinned && bytes == sizeof moments) memcpy(target, moments, bytes);
    return note(from == Pinned ? "pinned-upload" : to == Pinned ? "pinned-download" : "other-copy", stream, bytes);
}

int cuModuleLoadDataEx(intptr_t *module, const char *ptx, unsigned count, int *options, char **values)
{
    enum { ErrorLog = 5 };
    int error = setting("LOAD_ERROR", 0);
    for (unsigned i = 0; error && i < count; i++) {
        if (options[i] == ErrorLog) strcpy(values[i], "line 7: the stand-in's log");
    }
    *module = new_handle();
    return error;
}

int cuModuleUnload(intptr_t module) { return 0; }
int cuModuleGetFunction(intptr_t *kernel, intptr_t module, const char *name) { *kernel = module; return 0; }

int cuLaunchKernel(intptr_t kernel, unsigned groupsX, unsigned groupsY, unsigned groupsZ, unsigned threadsX, unsigned threadsY,
                   unsigned threadsZ, unsigned sharedBytes, intptr_t stream, void **arguments, void **extra)
{
    broken = setting("RUN_ERROR", 0);
    return is_foreign(kernel) ? InvalidHandle : note("launch", stream, 0);
}
