// A flock of thousands, and a hawk. Hold the left button to lead the hawk.
//
// A bird heeds only those within sight. Sorting the flock by grid cell puts those side by side in
// memory, so that each bird looks at dozens of others, not at all of them.

#include <color>
#include <parallel>
#include <random>

#ifndef COUNT
    #define COUNT 7000    // try -D COUNT=20000
#endif
// The sky is a grid, and a bird sees as far as one cell is wide.
#define COLUMNS 64
#define ROWS 40

#pragma PARAM TITLE "Boids";
#pragma PARAM WIDTH 960;
#pragma PARAM HEIGHT 600;
#pragma PARAM CLEAR_COLOR 0.02 0.025 0.06 1;

uniform float separation = 1.0;
uniform float alignment = 1.0;
uniform float cohesion = 1.0;
#pragma UNIFORM separation min=0 max=3;
#pragma UNIFORM alignment min=0 max=3;
#pragma UNIFORM cohesion min=0 max=3;

struct Bird { vec2 position; vec2 velocity; };
layout(std430) buffer Flock { Bird birds[COUNT]; };
layout(std430) buffer Steering { vec2 steering[COUNT]; };
layout(std430) buffer Hawk { Bird hawk; };
// The birds of cell c are those from firstIn[c] up to firstIn[c + 1].
layout(std430) buffer Grid { uint firstIn[COLUMNS * ROWS + 1]; };

const vec2 SKY = vec2(COLUMNS, ROWS);
const float CRUISE = 6;    // cells a second

ivec2 cellAt(vec2 position) { return clamp(ivec2(position), ivec2(0), ivec2(SKY) - 1); }
int numberOf(ivec2 cell) { return cell.y * COLUMNS + cell.x; }
float timeStep() { return min(engineDelta, 1.0 / 30); }
float pixelsPerCell() { return min(engineSize.x / SKY.x, engineSize.y / SKY.y); }

#ifdef PROGRAM_hatch
    #pragma PARAM ONCE;
    #pragma PARAM DISPATCH_OVER COUNT;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= COUNT) return;
            vec2 place = random_in_disc();
            vec2 heading = normalize(sin(7 * place.yx + 1) + 0.5 * random_on_circle());
            birds[i] = Bird(SKY * (0.5 + 0.45 * place), CRUISE * heading);
        }
    #endif
#endif

#ifdef PROGRAM_hunt
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {
            vec2 goal = SKY * (0.5 + 0.4 * sin(vec2(0.41, 0.67) * engineTime));
            if (mouse_pressed(MOUSE_BUTTON_LEFT)) goal = (engineMouse - engineSize / 2) / pixelsPerCell() + SKY / 2;
            hawk.velocity += (6 * (goal - hawk.position) - 4 * hawk.velocity) * timeStep();
            hawk.position += hawk.velocity * timeStep();
        }
    #endif
#endif

#ifdef PROGRAM_move
    #pragma PARAM DISPATCH_OVER COUNT;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= COUNT) return;
            birds[i].velocity += steering[i] * timeStep();
            birds[i].position += birds[i].velocity * timeStep();
        }
    #endif
#endif

#ifdef PROGRAM_sort
    PARALLEL_SORT_BY(birds, numberOf(cellAt(birds[].position)));
#endif

// Each cell bisects the sorted flock for its first bird.
#ifdef PROGRAM_index
    #pragma PARAM DISPATCH_OVER Grid;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint cell = gl_GlobalInvocationID.x, low = 0, high = COUNT;
            if (cell >= firstIn.length()) return;
            while (low < high) {
                uint middle = (low + high) / 2;
                if (numberOf(cellAt(birds[middle].position)) < cell) low = middle + 1;
                else high = middle;
            }
            firstIn[cell] = low;
        }
    #endif
#endif

// No bird moves here, so all of them see the same moment.
#ifdef PROGRAM_steer
    #pragma PARAM DISPATCH_OVER COUNT;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;

        // Reynolds' three rules: keep apart, fly alike, stay together.
        vec2 flocking(Bird me) {
            vec2 apart = vec2(0), alike = vec2(0), together = vec2(0);
            float seen = 0;
            ivec2 low = cellAt(me.position - 1), high = cellAt(me.position + 1);
            for (int row = low.y; row <= high.y; row++) {
                // A row's three cells follow each other, and so do their birds.
                uint end = firstIn[numberOf(ivec2(high.x, row)) + 1];
                for (uint i = firstIn[numberOf(ivec2(low.x, row))]; i < end; i++) {
                    vec2 offset = birds[i].position - me.position;
                    float squared = dot(offset, offset), heed = max(1 - squared, 0);
                    apart -= heed * offset / (squared + 0.01);
                    alike += heed * (birds[i].velocity - me.velocity);
                    together += heed * offset;
                    seen += heed;    // never 0 in the end, since a bird sees itself
                }
            }
            return separation * apart + (7 * alignment * alike + 14 * cohesion * together) / seen;
        }

        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= COUNT) return;
            Bird me = birds[i];
            vec2 fromHawk = me.position - hawk.position;
            vec2 flee = 25 * fromHawk * exp(-dot(fromHawk, fromHawk) / 14);
            vec2 turnBack = 3 * (clamp(me.position, vec2(6), SKY - 6) - me.position);
            vec2 keepPace = 2 * me.velocity * (CRUISE / max(length(me.velocity), 0.1) - 1);
            steering[i] = flocking(me) + flee + turnBack + keepPace + 6 * random_in_disc();
        }
    #endif
#endif

// One dart for each bird, coloured by its heading, and a last, larger one for the hawk.
#ifdef PROGRAM_draw
    #pragma PARAM DRAW (3 * COUNT + 3);
    #pragma PARAM BLEND add;
    #ifdef VERTEX_SHADER
        out vec3 tint;
        out vec2 corner;
        void main() {
            int i = gl_VertexID / 3;
            Bird bird = i < COUNT ? birds[i] : hawk;
            float heading = atan(bird.velocity.y, bird.velocity.x + 1e-6);
            vec2 ahead = vec2(cos(heading), sin(heading)), left = vec2(-ahead.y, ahead.x);
            float fright = smoothstep(CRUISE, 2 * CRUISE, length(bird.velocity));
            tint = hsv_to_rgb(vec3(0.72 + 0.24 * sin(heading + 0.6), 0.75, 1));
            tint = i < COUNT ? mix(tint, vec3(1.3, 0.9, 0.4), fright) : vec3(2, 1.7, 1.2);

            corner = vec2[](vec2(0, -1), vec2(0, 1), vec2(-1, 0))[gl_VertexID % 3];
            vec2 size = i < COUNT ? vec2(1, 0.15) : vec2(3.5, 0.55);
            vec2 place = bird.position + mat2(ahead, left) * (size * corner);
            gl_Position = vec4((2 * place - SKY) * pixelsPerCell() / engineSize, 0, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 tint;
        in vec2 corner;
        out vec4 color;
        void main() {
            // A rounded head and a tail, which fade out before the triangle's edges.
            float body = 1 + corner.x - abs(corner.y), head = -5 * corner.x - corner.y * corner.y;
            color = vec4(1.5 * tint * clamp(min(body, head), 0, 1), 1);
        }
    #endif
#endif
