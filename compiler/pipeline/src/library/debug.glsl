// Printing and assertions, in every stage. They are on in `glslc run`, in `glslc test` and with
// `--debug`; otherwise each call is checked and then left out, arguments and all.

/// Prints to standard output after the frame: `printf("x=%f v=%v3f\n", x, v)`.
/// `%d`, `%u`, `%x`, `%o` and `%c` take an `int`, a `uint` or a `bool`; `%f`, `%e` and `%g` a `float`
/// or a `double`, which `%lf` prints in full. `%v3f` is a `vec3`. Flags, width and precision are as in C.
void printf() {}

/// Reports the file, line, program, frame and invocation if the condition is false.
/// A headless run then ends with status 1.
void assert(bool condition) {}
