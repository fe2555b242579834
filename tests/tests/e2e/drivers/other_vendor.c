// Mesa's EGL, behaving as other vendors' drivers do. It stands in for libEGL.so.1, and each
// variable below turns on one habit. REAL_EGL is the path of the real library.
//
//   STRICT_LOCATIONS  setting a uniform that the linker dropped is an error
//   BROKEN_CUBES      direct-state calls on cube maps are errors
//   TWO_GPUS          two cards come before the software device, and the display is on the second
//   NO_OFFLOAD        with TWO_GPUS: a window is on the second, whatever the environment says
//   REFUSE_FROM=N     dispatches of 7 groups are errors, from the Nth on
//   COUNT_CHECKS      prints how often glGetError was called

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned uint;

enum {
    EGL_EXTENSIONS = 0x3055, EGL_DEVICE = 0x322C, EGL_PLATFORM_DEVICE = 0x313F,
    GL_VENDOR = 0x1F00, GL_RENDERER = 0x1F01, GL_CUBE = 0x8513, GL_CUBE_ARRAY = 0x9009,
    GL_TEXTURE_TARGET = 0x1006, GL_UNIFORM = 0x92E1, GL_LOCATION = 0x930E,
    GL_ACTIVE_UNIFORMS = 0x8B86, GL_CURRENT_PROGRAM = 0x8B8D,
};

static void *real(const char *name) {
    static void *(*lookup)(const char *);
    if (!lookup) lookup = dlsym(dlopen(REAL_EGL, RTLD_NOW), "eglGetProcAddress");
    return lookup(name);
}

#define REAL(function) ((__typeof__(&function))real(#function))

static void refuse(const char *call) {
    fprintf(stderr, "refused %s\n", call);
    ((void (*)(uint))real("glEnable"))(0);
}

static int is_kept(uint program, int location) {
    void (*get)(uint, uint, uint, int, const uint *, int, int *, int *) = real("glGetProgramResourceiv");
    int count = 0, found;
    ((void (*)(uint, uint, int *))real("glGetProgramiv"))(program, GL_ACTIVE_UNIFORMS, &count);
    for (int index = 0; index < count; index++) {
        get(program, GL_UNIFORM, index, 1, &(uint){GL_LOCATION}, 1, NULL, &found);
        if (found == location) return 1;
    }
    return 0;
}

#define SETTER(name, parameters, arguments) \
    static void name parameters { if (is_kept(p, l)) REAL(name) arguments; else refuse(#name); }
SETTER(glProgramUniform1fv, (uint p, int l, int n, void *v), (p, l, n, v))
SETTER(glProgramUniformMatrix2fv, (uint p, int l, int n, char t, void *v), (p, l, n, t, v))
SETTER(glProgramUniform1ui, (uint p, int l, uint v), (p, l, v))

static void glUniform1ui(int location, uint value) {
    int program;
    ((void (*)(uint, int *))real("glGetIntegerv"))(GL_CURRENT_PROGRAM, &program);
    glProgramUniform1ui(program, location, value);
}

static int is_cube(uint texture) {
    int target = 0;
    ((void (*)(uint, uint, int *))real("glGetTextureParameteriv"))(texture, GL_TEXTURE_TARGET, &target);
    return target == GL_CUBE || target == GL_CUBE_ARRAY;
}

#define NO_CUBE(name, parameters, arguments) \
    static void name parameters { if (is_cube(t)) refuse(#name); else REAL(name) arguments; }
NO_CUBE(glTextureStorage2D, (uint t, int l, uint f, int w, int h), (t, l, f, w, h))
NO_CUBE(glTextureStorage3D, (uint t, int l, uint f, int w, int h, int d), (t, l, f, w, h, d))
NO_CUBE(glTextureParameteri, (uint t, uint n, int v), (t, n, v))
NO_CUBE(glTextureSubImage3D, (uint t, int l, int x, int y, int z, int w, int h, int d, uint f, uint k, void *p),
        (t, l, x, y, z, w, h, d, f, k, p))
NO_CUBE(glGetTextureImage, (uint t, int l, uint f, uint k, int n, void *p), (t, l, f, k, n, p))
NO_CUBE(glClearTexImage, (uint t, int l, uint f, uint k, void *p), (t, l, f, k, p))
NO_CUBE(glGenerateTextureMipmap, (uint t), (t))
NO_CUBE(glBindTextureUnit, (uint u, uint t), (u, t))
NO_CUBE(glNamedFramebufferTexture, (uint f, uint a, uint t, int l), (f, a, t, l))
NO_CUBE(glNamedFramebufferTextureLayer, (uint f, uint a, uint t, int l, int z), (f, a, t, l, z))

static void glCopyImageSubData(uint t, uint k, int l, int x, int y, int z, uint t2, uint k2, int l2,
                               int x2, int y2, int z2, int w, int h, int d) {
    if (is_cube(t) && d > 1) refuse(__func__);
    else REAL(glCopyImageSubData)(t, k, l, x, y, z, t2, k2, l2, x2, y2, z2, w, h, d);
}

static void glDispatchCompute(uint x, uint y, uint z) {
    static int count;
    if (x == 7 && ++count >= atoi(getenv("REFUSE_FROM"))) x = ~0u;
    REAL(glDispatchCompute)(x, y, z);
}

static int checks;

static uint glGetError(void) {
    checks++;
    return REAL(glGetError)();
}

__attribute__((destructor)) static void print_checks(void) {
    if (getenv("COUNT_CHECKS")) printf("%d\n", checks);
}

// Both cards are the software device under another name. No sysfs entry leads to either.
static struct Card { const char *vendor, *renderer; } cards[] = {
    {"NVIDIA Corporation", "Discrete Card"},
    {"Intel", "Integrated Card"},
};
static _Thread_local struct Card *current;
static void *software;

static int is_card(void *device) {
    return device == &cards[0] || device == &cards[1];
}

static uint eglQueryDevicesEXT(int capacity, void **devices, int *count) {
    void *all[16];
    REAL(eglQueryDevicesEXT)(16, all, count);
    for (int index = 0; index < *count; index++) {
        const char *(*query)(void *, int) = real("eglQueryDeviceStringEXT");
        if (strstr(query(all[index], EGL_EXTENSIONS), "EGL_MESA_device_software")) software = all[index];
    }
    *count = 3;
    if (devices && capacity >= 3) memcpy(devices, (void *[]){&cards[0], &cards[1], software}, sizeof(void *[3]));
    return 1;
}

static const char *eglQueryDeviceStringEXT(void *device, int name) {
    return is_card(device) ? "" : REAL(eglQueryDeviceStringEXT)(device, name);
}

static void *platform_display(const char *call, uint platform, void *native, void *attributes) {
    if (platform == EGL_PLATFORM_DEVICE) {
        current = is_card(native) ? native : NULL;
        native = software;
    } else {
        current = getenv("LIBGL_ALWAYS_SOFTWARE") ? NULL : &cards[!getenv("__NV_PRIME_RENDER_OFFLOAD")];
        if (getenv("NO_OFFLOAD")) current = &cards[1];
    }
    return ((void *(*)(uint, void *, void *))real(call))(platform, native, attributes);
}

static void *eglGetPlatformDisplay(uint p, void *n, void *a) { return platform_display(__func__, p, n, a); }
static void *eglGetPlatformDisplayEXT(uint p, void *n, void *a) { return platform_display(__func__, p, n, a); }

static uint eglQueryDisplayAttribEXT(void *display, int name, intptr_t *value) {
    if (name != EGL_DEVICE || !current) return REAL(eglQueryDisplayAttribEXT)(display, name, value);
    *value = (intptr_t)current;
    return 1;
}

static const char *glGetString(uint name) {
    if (!current || (name != GL_VENDOR && name != GL_RENDERER)) return REAL(glGetString)(name);
    if (name == GL_RENDERER) fprintf(stderr, "on %s\n", current->renderer);
    return name == GL_VENDOR ? current->vendor : current->renderer;
}

static void glGetUnsignedBytei_vEXT(uint name, uint index, char *uuid) {
    memset(uuid, current ? 1 + (current - cards) : 0, 16);
}

void *eglGetProcAddress(const char *name) {
#define HABIT(variable, function) if (getenv(variable) && !strcmp(name, #function)) return function;
    HABIT("STRICT_LOCATIONS", glProgramUniform1fv)
    HABIT("STRICT_LOCATIONS", glProgramUniformMatrix2fv)
    HABIT("STRICT_LOCATIONS", glProgramUniform1ui)
    HABIT("STRICT_LOCATIONS", glUniform1ui)
    HABIT("BROKEN_CUBES", glTextureStorage2D)
    HABIT("BROKEN_CUBES", glTextureStorage3D)
    HABIT("BROKEN_CUBES", glTextureParameteri)
    HABIT("BROKEN_CUBES", glTextureSubImage3D)
    HABIT("BROKEN_CUBES", glGetTextureImage)
    HABIT("BROKEN_CUBES", glClearTexImage)
    HABIT("BROKEN_CUBES", glGenerateTextureMipmap)
    HABIT("BROKEN_CUBES", glBindTextureUnit)
    HABIT("BROKEN_CUBES", glNamedFramebufferTexture)
    HABIT("BROKEN_CUBES", glNamedFramebufferTextureLayer)
    HABIT("BROKEN_CUBES", glCopyImageSubData)
    HABIT("REFUSE_FROM", glDispatchCompute)
    HABIT("COUNT_CHECKS", glGetError)
    HABIT("TWO_GPUS", eglQueryDevicesEXT)
    HABIT("TWO_GPUS", eglQueryDeviceStringEXT)
    HABIT("TWO_GPUS", eglGetPlatformDisplay)
    HABIT("TWO_GPUS", eglGetPlatformDisplayEXT)
    HABIT("TWO_GPUS", eglQueryDisplayAttribEXT)
    HABIT("TWO_GPUS", glGetString)
    HABIT("TWO_GPUS", glGetUnsignedBytei_vEXT)
    return real(name);
}
