// Pong in 3D. W and S move the left paddle. The computer plays on the right until someone presses
// Up or Down. A ball that meets a paddle near its end leaves at a steeper angle. First to 7 wins.
//
// Each frame, program 1 plays the game, program 2 describes it as a list of boxes, and
// program 3 draws one cube for each box.

#pragma PARAM TITLE "Pong";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;
#pragma PARAM ENABLE_DEPTH_TEST;
#pragma PARAM ENABLE_CULL_FACE;

// The game is flat: x runs to the right, and y toward the viewer. Sizes are from centre to edge.
const vec2 COURT = vec2(8, 4.5);
const vec2 PADDLE = vec2(0.18, 1);
const float PADDLE_X = 7.3;
const float BALL = 0.2;
const int WINNING_SCORE = 7;
const int TRAIL = 10;

const int LEFT = 0, RIGHT = 1;
const vec3 TEAM[2] = vec3[](vec3(0.1, 0.8, 1), vec3(1, 0.25, 0.5));
const vec3 BALL_COLOR = vec3(1, 0.9, 0.55);

// -1 on the left, 1 on the right.
float sideOf(int player) { return 2 * player - 1; }

// Vertex inputs are packed with no gaps, but std430 would pad a vec3. Plain floats match.
struct Vertex { float x, y, z, nx, ny, nz; };
layout(std430, binding = 3) buffer Vertices { Vertex vertices[24]; };
layout(std430, binding = 4) buffer Indices { uint indices[36]; };

layout(std430, binding = 5) buffer Game {
    vec2 ball, velocity;
    float paddle[2];
    float flash[2];      // 1 when that paddle hits, then fading
    int score[2];
    float pause;         // seconds until the serve
    bool twoPlayers;
    vec2 trail[TRAIL];
} game;

vec2 paddleOf(int player) { return vec2(sideOf(player) * PADDLE_X, game.paddle[player]); }

struct Box { vec3 centre, size, color; };
layout(std430, binding = 6) buffer Scene {
    mat4 toScreen;
    Box boxes[64];
} scene;

// Build a cube from -1 to 1, and start a match.
#ifdef PROGRAM_0
    #pragma PROGRAM_0_PARAM ONCE;
    #ifdef PROGRAM_0_COMPUTE_SHADER
        layout(local_size_x = 1) in;

        // Corners go anticlockwise as seen from outside, so that culling keeps the near faces.
        void addFace(int face, vec3 normal) {
            vec3 across = normal.yzx, up = cross(normal, across);
            vec3 corners[4] = vec3[](-across - up, across - up, across + up, -across + up);
            for (int i = 0; i < 4; i++) {
                vec3 p = normal + corners[i];
                vertices[4 * face + i] = Vertex(p.x, p.y, p.z, normal.x, normal.y, normal.z);
            }
            int order[6] = int[](0, 1, 2, 0, 2, 3);
            for (int i = 0; i < 6; i++) indices[6 * face + i] = 4 * face + order[i];
        }

        void main() {
            for (int axis = 0; axis < 3; axis++) {
                addFace(2 * axis, mat3(1)[axis]);
                addFace(2 * axis + 1, -mat3(1)[axis]);
            }

            game.ball = vec2(0);
            game.velocity = vec2(7, 2);
            game.paddle = float[](0, 0);
            game.flash = float[](0, 0);
            game.score = int[](0, 0);
            game.pause = 1;
            game.twoPlayers = false;
            for (int i = 0; i < TRAIL; i++) game.trail[i] = vec2(0);
        }
    #endif
#endif

// Play one step.
#ifdef PROGRAM_1
    #ifdef PROGRAM_1_COMPUTE_SHADER
        layout(local_size_x = 1) in;

        const float PLAYER_SPEED = 9, COMPUTER_SPEED = 4.5, TOP_BALL_SPEED = 18;

        float axis(uint more, uint less) {
            return float(key_pressed(more)) - float(key_pressed(less));
        }

        void movePaddle(int player, float by) {
            float limit = COURT.y - PADDLE.y;
            game.paddle[player] = clamp(game.paddle[player] + by, -limit, limit);
        }

        void movePaddles(float dt) {
            movePaddle(LEFT, axis(KEY_S, KEY_W) * PLAYER_SPEED * dt);

            if (key_pressed(KEY_UP) || key_pressed(KEY_DOWN)) game.twoPlayers = true;
            if (game.twoPlayers) {
                movePaddle(RIGHT, axis(KEY_DOWN, KEY_UP) * PLAYER_SPEED * dt);
            } else {
                // The computer follows a ball that is coming, but a steep one outruns it.
                float goal = game.velocity.x > 0 ? 0.9 * game.ball.y : 0;
                float reach = COMPUTER_SPEED * dt;
                movePaddle(RIGHT, clamp(goal - game.paddle[RIGHT], -reach, reach));
            }
        }

        void awardPoint(int winner) {
            game.score[winner]++;
            game.pause = game.score[winner] == WINNING_SCORE ? 4 : 1;
            game.ball = vec2(0);
            float slant = sin(game.score[LEFT] + 2 * game.score[RIGHT]);
            game.velocity = vec2(-7 * sideOf(winner), 3 * slant);
            for (int i = 0; i < TRAIL; i++) game.trail[i] = vec2(0);
        }

        void moveBall(float dt) {
            vec2 before = game.ball;
            game.ball += game.velocity * dt;

            float wall = COURT.y - BALL;
            if (abs(game.ball.y) > wall) {
                game.ball.y = 2 * wall * sign(game.ball.y) - game.ball.y;
                game.velocity.y *= -1;
            }

            // Asking whether the ball crossed the paddle's face means that it cannot skip past it.
            int player = game.velocity.x > 0 ? RIGHT : LEFT;
            float side = sideOf(player), face = PADDLE_X - PADDLE.x - BALL;
            bool crossed = side * before.x <= face && side * game.ball.x > face;
            float offCentre = (game.ball.y - game.paddle[player]) / (PADDLE.y + BALL);
            if (crossed && abs(offCentre) <= 1) {
                float speed = min(1.08 * length(game.velocity), TOP_BALL_SPEED);
                game.velocity = speed * vec2(-side * cos(offCentre), sin(offCentre));
                game.ball.x = side * face;
                game.flash[player] = 1;
            }

            if (abs(game.ball.x) > COURT.x + 1) awardPoint(1 - player);
        }

        void main() {
            // After a stall, slow down rather than jump.
            float dt = min(float(engineBuffer.deltaTime), 0.05);
            movePaddles(dt);

            if (game.pause > 0) {
                game.pause -= dt;
                bool matchOver = max(game.score[LEFT], game.score[RIGHT]) == WINNING_SCORE;
                if (matchOver && game.pause <= 0) game.score = int[](0, 0);
            } else {
                moveBall(dt);
            }

            // Each piece of the trail chases the one before it.
            vec2 leader = game.ball;
            for (int i = 0; i < TRAIL; i++) {
                game.trail[i] = mix(leader, game.trail[i], exp(-45 * dt));
                leader = game.trail[i];
            }
            for (int player = LEFT; player <= RIGHT; player++) game.flash[player] *= exp(-5 * dt);
        }
    #endif
#endif

// List the boxes to draw.
#ifdef PROGRAM_2
    #ifdef PROGRAM_2_COMPUTE_SHADER
        layout(local_size_x = 1) in;

        // Digits of 3 x 5 cells. Each octal digit is a row, from the top.
        const int FONT[8] = int[](075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111);

        int boxCount = 0;

        void addBox(vec2 place, float height, vec3 size, vec3 color) {
            scene.boxes[boxCount++] = Box(vec3(place.x, height, place.y), size, color);
        }

        void addScore(int player) {
            int score = game.score[player];
            float cheer = score == WINNING_SCORE ? abs(sin(6 * game.pause)) : 0;
            for (int cell = 0; cell < 15; cell++) {
                if ((FONT[score] >> cell & 1) == 0) continue;
                vec2 place = vec2(2 * sideOf(player) + 0.5 * (1 - cell % 3), -COURT.y - 1.4);
                float height = 0.5 * (cell / 3 + 1 + cheer);
                addBox(place, height, vec3(0.22), TEAM[player] + 0.5 * cheer);
            }
        }

        void main() {
            for (int player = LEFT; player <= RIGHT; player++) {
                vec3 color = mix(TEAM[player], vec3(1), game.flash[player]);
                addBox(paddleOf(player), 0.3, vec3(PADDLE.x, 0.3, PADDLE.y), color);
                vec2 wall = vec2(0, sideOf(player) * (COURT.y + 0.12));
                addBox(wall, 0.15, vec3(COURT.x, 0.15, 0.12), vec3(0.4, 0.42, 0.7));
                addScore(player);
            }
            addBox(game.ball, BALL, vec3(BALL), 1.2 * BALL_COLOR);
            for (int i = 0; i < TRAIL; i++) {
                float fade = 1 - float(i + 1) / (TRAIL + 1);
                vec3 color = mix(vec3(0.8, 0.2, 0.1), BALL_COLOR, fade);
                addBox(game.trail[i], BALL, vec3(0.7 * BALL * fade), color);
            }
            // The floor goes last, so that the depth test skips what is hidden of it.
            addBox(vec2(0), -1, vec3(60, 1, 60), vec3(0));
            set_drawcommand(0, 36, boxCount, 0, 0, 0);

            // A narrow window gets a taller view, so that the whole court stays in sight.
            float aspect = float(engineBuffer.width) / engineBuffer.height;
            float fov = 2 * atan(0.39 * max(1, 1.6 / aspect));
            scene.toScreen = perspective(fov, aspect, 1, 100)
                           * lookAt(vec3(0, 12, 12.5), vec3(0, 0, -0.6), vec3(0, 1, 0));
        }
    #endif
#endif

// Draw them.
#ifdef PROGRAM_3
    #pragma PROGRAM_3_PARAM VBO Vertices;
    #pragma PROGRAM_3_PARAM EBO Indices;
    #ifdef PROGRAM_3_VERTEX_SHADER
        layout(location = 0) in vec3 position;
        layout(location = 1) in vec3 normal;
        out vec3 world;
        flat out vec3 paint;
        flat out int isFloor;

        void main() {
            Box box = scene.boxes[gl_InstanceID];
            world = box.centre + box.size * position;
            paint = box.color * (0.6 + 0.4 * dot(normal, vec3(-0.2, 0.95, 0.25)));
            isFloor = int(box.centre.y < 0);
            gl_Position = scene.toScreen * vec4(world, 1);
        }
    #endif
    #ifdef PROGRAM_3_FRAGMENT_SHADER
        in vec3 world;
        flat in vec3 paint;
        flat in int isFloor;
        out vec4 color;

        float line(float away, float width) {
            return 1 - smoothstep(width, width + 0.03, abs(away));
        }

        // The light that a glowing rectangle casts on the floor, this far from its centre.
        float glow(vec2 away, vec2 size) {
            vec2 outside = max(abs(away) - size, 0);
            return 1 / (1 + 2.5 * dot(outside, outside));
        }

        vec3 floorColor(vec2 at) {
            vec2 beyond = abs(at) - COURT;
            float onCourt = 1 - smoothstep(0, 0.03, max(beyond.x, beyond.y));
            vec2 fromGrid = fract(at + 0.5) - 0.5;
            float grid = max(line(fromGrid.x, 0), line(fromGrid.y, 0));
            float marks = max(line(at.x, 0.03), line(length(at) - 1.5, 0.02));

            vec3 light = 0.55 * BALL_COLOR * glow(at - game.ball, vec2(0));
            for (int player = LEFT; player <= RIGHT; player++) {
                float power = 0.4 + 0.6 * game.flash[player];
                light += power * TEAM[player] * glow(at - paddleOf(player), PADDLE);
            }

            vec3 surface = vec3(0.05, 0.05, 0.13) * (1 + 0.7 * grid + onCourt * (0.7 + 3 * marks));
            return surface * (0.3 + glow(0.25 * at, 0.25 * COURT) * 0.7) + light * (1 + 0.4 * grid);
        }

        void main() { color = vec4(isFloor == 1 ? floorColor(world.xz) : paint, 1); }
    #endif
#endif
