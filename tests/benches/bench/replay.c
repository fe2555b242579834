// Preloaded into a GLFW program, this gives it a 60 Hz clock, closes it after REPLAY_FRAMES frames,
// and saves the last one to REPLAY_PICTURE. It needs no header of GLFW's or OpenGL's.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

enum { GL_RGBA = 0x1908, GL_UNSIGNED_BYTE = 0x1401 };
void glReadPixels(int x, int y, int width, int height, unsigned format, unsigned type, void *pixels);
void glfwGetFramebufferSize(void *window, int *width, int *height);

static int frame, frames;

__attribute__((constructor)) static void start(void) { frames = atoi(getenv("REPLAY_FRAMES")); }

double glfwGetTime(void) { return frame / 60.0; }

int glfwWindowShouldClose(void *window) { return frame >= frames; }

// The real pointer must not steer the app.
void *glfwSetCursorPosCallback(void *window, void *callback) { return NULL; }

static void save(void *window, const char *path) {
    int size[2];
    glfwGetFramebufferSize(window, &size[0], &size[1]);
    size_t count = (size_t)size[0] * size[1];
    void *pixels = malloc(4 * count);
    FILE *file = fopen(path, "wb");
    if (!pixels || !file) abort();
    glReadPixels(0, 0, size[0], size[1], GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    fwrite(size, sizeof size, 1, file);
    fwrite(pixels, 4, count, file);
    fclose(file);
    free(pixels);
}

void glfwSwapBuffers(void *window) {
    static void (*swap)(void *);
    if (!swap) swap = dlsym(RTLD_NEXT, "glfwSwapBuffers");
    if (++frame == frames && getenv("REPLAY_PICTURE")) save(window, getenv("REPLAY_PICTURE"));
    swap(window);
}
