// Three steps joined by textures: paint a tile, pave a turning floor with it, and look at that
// floor through a lens that follows the mouse while the left button is held.
//
// A texture is known by its name, and the name's ending is its size.

#pragma PARAM TITLE "Textures";

layout(std430, binding = 3) buffer Cover { vec2 corners[3]; };

#ifdef PROGRAM_0
    #pragma PROGRAM_0_PARAM ONCE;
    #ifdef PROGRAM_0_COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            // One triangle that is large enough to cover any target.
            corners = vec2[](vec2(-1, -1), vec2(3, -1), vec2(-1, 3));
            set_drawcommand(0, 3, 1, 0, 0, 0);
            // Later compute programs run as 8 x 8 work groups.
            workGroupBuffer.x = 8;
            workGroupBuffer.y = 8;
        }
    #endif
#endif

// Step 1: a compute program stores each texel of the tile. Textures keep their contents, so once
// is enough.
#ifdef PROGRAM_1
    #pragma PROGRAM_1_PARAM ONCE;
    #ifdef PROGRAM_1_COMPUTE_SHADER
        layout(local_size_x = 8, local_size_y = 8) in;
        layout(rgba8) writeonly uniform image2D tile_64x64;

        const vec3 NAVY = vec3(0.08, 0.16, 0.32);
        const vec3 TEAL = vec3(0.12, 0.6, 0.6);
        const vec3 GOLD = vec3(1.0, 0.8, 0.32);

        float inside(float distanceToEdge) { return 1 - smoothstep(-0.02, 0.02, distanceToEdge); }

        void main() {
            vec2 fromCentre = abs((vec2(gl_GlobalInvocationID.xy) + 0.5) / 64 - 0.5);
            vec3 paint = mix(TEAL, NAVY, inside(length(fromCentre - 0.5) - 0.42));
            paint = mix(paint, GOLD, inside(length(fromCentre - 0.5) - 0.14));
            imageStore(tile_64x64, ivec2(gl_GlobalInvocationID.xy), vec4(paint, 1));
        }
    #endif
#endif

// Step 2: a graphics program samples the tile, and draws into the texture that its output names.
#ifdef PROGRAM_2
    #pragma PROGRAM_2_PARAM VBO Cover;
    #pragma PROGRAM_2_PARAM CUSTOM_FRAMEBUFFER;
    #ifdef PROGRAM_2_VERTEX_SHADER
        layout(location = 0) in vec2 corner;
        out vec2 place;
        void main() {
            float angle = 0.2 * float(engineBuffer.currentTime);
            place = 3 * (rotate(mat4(1), angle, vec3(0, 0, 1)) * vec4(corner, 0, 1)).xy;
            gl_Position = vec4(corner, 0, 1);
        }
    #endif
    #ifdef PROGRAM_2_FRAGMENT_SHADER
        uniform sampler2D tile_64x64;
        in vec2 place;
        out vec4 floor_512x512;
        // Textures repeat, so coordinates from -3 to 3 give six tiles across.
        void main() { floor_512x512 = texture(tile_64x64, place); }
    #endif
#endif

// Step 3: the finished floor can be read anywhere, which is what a lens needs.
#ifdef PROGRAM_3
    #pragma PROGRAM_3_PARAM VBO Cover;
    #ifdef PROGRAM_3_VERTEX_SHADER
        layout(location = 0) in vec2 corner;
        out vec2 uv;
        void main() {
            uv = corner * 0.5 + 0.5;
            gl_Position = vec4(corner, 0, 1);
        }
    #endif
    #ifdef PROGRAM_3_FRAGMENT_SHADER
        uniform sampler2D floor_512x512;
        in vec2 uv;
        out vec4 color;

        const float RADIUS = 0.28;

        vec2 lensCentre() {
            if (!mouse_pressed(MOUSE_BUTTON_LEFT)) return vec2(0.5);
            // The mouse counts from the top, and textures from the bottom.
            vec2 mouse = vec2(engineBuffer.mouseX, engineBuffer.height - engineBuffer.mouseY);
            return mouse / vec2(engineBuffer.width, engineBuffer.height);
        }

        void main() {
            vec2 centre = lensCentre();
            float reach = distance(uv, centre) / RADIUS;
            float zoom = reach < 1 ? mix(0.4, 1, pow(reach, 4)) : 1;
            vec3 seen = texture(floor_512x512, mix(centre, uv, zoom)).rgb;
            float shade = mix(1, 0.5, smoothstep(0.98, 1, reach));
            float rim = 1 - smoothstep(0.01, 0.025, abs(reach - 1));
            color = vec4(mix(seen * shade, vec3(1), rim), 1);
        }
    #endif
#endif
