// Lavapipe, except that its device is lost after a few submissions, as a GPU's is at a reset.
// Mesa's software drivers never lose one by themselves; zink, on top of this, loses its context.

#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

enum { GOOD_SUBMISSIONS = 10, VK_ERROR_DEVICE_LOST = -4 };

typedef void *Lookup(void *handle, const char *name);
typedef int Negotiate(uint32_t *version);
typedef int Submit(void *queue, uint32_t count, const void *submits, uint64_t fence);

static Lookup *real_device_lookup;
static Submit *real_submit;
static int (*wait_idle)(void *queue);

static void *lavapipe(const char *name) {
    return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), name);
}

static int submit(void *queue, uint32_t count, const void *submits, uint64_t fence) {
    static int submissions;
    if (++submissions <= GOOD_SUBMISSIONS) return real_submit(queue, count, submits, fence);
    // A lost device runs nothing more, so zink frees what earlier submissions use.
    wait_idle(queue);
    return VK_ERROR_DEVICE_LOST;
}

static void *device_lookup(void *device, const char *name) {
    void *found = real_device_lookup(device, name);
    if (strcmp(name, "vkQueueSubmit") != 0) return found;
    real_submit = found;
    wait_idle = real_device_lookup(device, "vkQueueWaitIdle");
    return submit;
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    void *found = ((Lookup *)lavapipe(__func__))(instance, name);
    if (!found || strcmp(name, "vkGetDeviceProcAddr") != 0) return found;
    real_device_lookup = found;
    return device_lookup;
}

void *vk_icdGetPhysicalDeviceProcAddr(void *instance, const char *name) {
    return ((Lookup *)lavapipe(__func__))(instance, name);
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    return ((Negotiate *)lavapipe(__func__))(version);
}
