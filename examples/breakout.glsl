// Breakout. Move with the mouse, the arrow keys or A and D; serve with Space or a click; Escape pauses.
//
// `play` is the whole game, in one invocation. The other programs only show what it left in `Game`.
// `--input breakout.txt` replays a recorded game.

#include <color>
#include <input>
#include <random>
#include <text>

#pragma PARAM TITLE "Breakout";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 600;

// Places are in the field's own units, from its top left, whatever the window's size.
const vec2 FIELD = vec2(800, 600);
const vec2 COURT_MIN = vec2(20, 56), COURT_MAX = vec2(780, 640);
const int COLUMNS = 13, ROWS = 8;
const vec2 WALL = vec2(36, 104), CELL = vec2(56, 24), BRICK = CELL - 4;
const vec2 PADDLE = vec2(108, 14), BUTTON = vec2(220, 42);
const float PADDLE_TOP = 552, BALL_RADIUS = 7;
const vec3 CYAN = vec3(0.35, 0.9, 1), PINK = vec3(1, 0.35, 0.6);

// On the title screen the game plays itself.
const int TITLE = 0, PLAYING = 1, PAUSED = 2, GAME_OVER = 3;

struct State {
    int screen;
    int choice;             // the lit button: 0 or 1
    int score, lives;
    int level;              // from 1
    int combo;              // bricks broken since the paddle last met the ball
    bool served;
    float paddle;           // its middle
    vec2 ball, heading;
    float shake, flash;     // both fade from 1
    int bricksLeft;
};

layout(std430) buffer Game {
    State saved;
    int bricks[ROWS * COLUMNS];     // the hits that each can still take
};

// This one lasts from one run to the next.
#pragma BUFFER Record persist;
layout(std430) buffer Record { int best; };

// Each program works on a copy, and `play` saves its own at the end. A software renderer takes
// long to compile an access to a buffer, and no time for a variable.
State game = saved;

#define SPARK_COUNT 1024
struct Spark { vec2 place, velocity; vec3 tint; float life; };
layout(std430) buffer Sparks { uint nextSpark; Spark sparks[SPARK_COUNT]; };

// A stall must not lose the ball.
float elapsed = game.screen == PAUSED ? 0 : min(engineDelta, 0.1);

float zoom = min(engineSize.x / FIELD.x, engineSize.y / FIELD.y);
vec2 toField(vec2 pixel) { return (pixel - engineSize / 2) / zoom + FIELD / 2; }
vec2 toWindow(vec2 place) { return (place - FIELD / 2) * zoom + engineSize / 2; }

vec2 brickMiddle(int brick) { return WALL + (vec2(brick % COLUMNS, brick / COLUMNS) + 0.5) * CELL; }
vec3 brickColor(int brick) {
    return hsv_to_rgb(vec3(0.5 + 0.3 * game.level + 0.075 * (brick / COLUMNS), 0.66, 1));
}
vec2 buttonMiddle(int index) { return vec2(FIELD.x / 2, 442 + 50 * index); }

#ifdef PROGRAM_play
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        // The left half of each wall, up to its middle column. A digit is a brick's hits.
        const int LEVELS = 4;
        const int WALLS[LEVELS * ROWS] = {
            0x0000000, 0x1111111, 0x1111111, 0x1111111, 0x1111111, 0x1111111, 0x1111111, 0x0000000,
            0x0000002, 0x0000021, 0x0000211, 0x0002111, 0x0021111, 0x0211111, 0x2111111, 0x1010101,
            0x0001000, 0x0000100, 0x0001111, 0x0011211, 0x0111111, 0x0101111, 0x0101000, 0x0000220,
            0x2020202, 0x2222222, 0x1101101, 0x1101101, 0x1111111, 0x1012101, 0x1111111, 0x2200022,
        };

        void nextLevel() {
            for (int brick = 0; brick < bricks.length(); brick++) {
                int digits = WALLS[game.level % LEVELS * ROWS + brick / COLUMNS];
                int hits = (digits >> 4 * abs(brick % COLUMNS - COLUMNS / 2)) & 15;
                bricks[brick] = hits;
                game.bricksLeft += sign(hits);
            }
            game.level++;
            game.served = false;
        }

        // With no bricks left, `main` builds the first level.
        void startGame(int screen) {
            game.screen = screen;
            game.choice = game.score = game.combo = game.level = game.bricksLeft = 0;
            game.lives = 3;
            game.paddle = FIELD.x / 2;
        }

        // The sparks of one step of the ball: its trail, unless it meets something.
        struct Burst { int count; vec2 middle, size; float speed; vec3 tint; };
        Burst burst;

        void throwSparks() {
            for (int i = 0; i < burst.count; i++) {
                vec2 place = burst.middle + burst.size * (random_vec2() - 0.5);
                vec2 velocity = burst.speed * random_in_disc();
                sparks[nextSpark++ % SPARK_COUNT] = Spark(place, velocity, burst.tint, random_range(0.5, 1));
            }
        }

        bool confirmed() {
            return key_just_pressed(KEY_SPACE) || key_just_pressed(KEY_ENTER);
        }

        // Every menu has two buttons: the first plays, and the second leaves.
        void useMenu() {
            bool chosen = confirmed(), clicked = mouse_just_pressed(MOUSE_BUTTON_LEFT);
            if (key_just_pressed(KEY_UP) || key_just_pressed(KEY_DOWN)) game.choice ^= 1;
            for (int i = 0; i < 2; i++) {
                bool hovered = all(lessThan(abs(toField(mouse_position()) - buttonMiddle(i)), BUTTON / 2));
                if (hovered && (clicked || mouse_motion() != vec2(0))) game.choice = i;
                chosen = chosen || hovered && clicked;
            }
            bool escaped = key_just_pressed(KEY_ESCAPE);
            if (!chosen && !escaped) return;

            bool plays = chosen && game.choice == 0;
            if (game.screen == PAUSED && (plays || escaped)) game.screen = PLAYING;
            else if (game.screen == PAUSED || plays) startGame(plays ? PLAYING : TITLE);
            else quit();
        }

        void steer() {
            float right = float(key_pressed(KEY_RIGHT) || key_pressed(KEY_D));
            float left = float(key_pressed(KEY_LEFT) || key_pressed(KEY_A));
            game.paddle += 620 * (right - left) * elapsed;
            if (mouse_motion().x != 0) game.paddle = toField(mouse_position()).x;
            if (confirmed() || mouse_just_pressed(MOUSE_BUTTON_LEFT)) game.served = true;
            if (key_just_pressed(KEY_ESCAPE)) game.screen = PAUSED;
        }

        void playAlone() {
            float aim = game.ball.x + 35 * sin(0.02 * game.ball.x);
            game.paddle = mix(aim, game.paddle, exp(-20 * elapsed));
            game.served = true;
            game.lives = 3;
        }

        // Turns the ball away from a surface that it is heading into.
        bool bounce(vec2 normal) {
            bool isHit = dot(game.heading, normal) < 0;
            if (isHit) game.heading = reflect(game.heading, normal);
            return isHit;
        }

        // The ball is smaller than a cell, so it can touch only the cells under its four corners.
        // Returns the brick that it bounced off, or -1.
        int meetBricks() {
            for (int corner = 0; corner < 4; corner++) {
                vec2 reach = BALL_RADIUS * (2 * vec2(corner % 2, corner / 2) - 1);
                ivec2 cell = ivec2(floor((game.ball + reach - WALL) / CELL));
                if (cell != clamp(cell, ivec2(0), ivec2(COLUMNS, ROWS) - 1)) continue;
                int brick = cell.y * COLUMNS + cell.x;
                vec2 away = game.ball - brickMiddle(brick), gap = abs(away) - CELL / 2;
                if (bricks[brick] == 0 || length(max(gap, 0)) > BALL_RADIUS) continue;
                if (bounce(sign(away) * (gap.x > gap.y ? vec2(1, 0) : vec2(0, 1)))) return brick;
            }
            return -1;
        }

        void hitBrick(int brick) {
            bool breaks = --bricks[brick] == 0;
            burst = Burst(breaks ? 64 : 12, brickMiddle(brick), BRICK, 260, brickColor(brick));
            if (!breaks) return;
            game.bricksLeft--;
            game.score += 10 * ++game.combo;
            game.shake = max(game.shake, 0.3);
        }

        // The nearer to an end it lands, the flatter it leaves.
        void meetPaddle() {
            float along = (game.ball.x - game.paddle) / (PADDLE.x / 2 + BALL_RADIUS);
            if (game.heading.y < 0 || abs(along) > 1 || abs(game.ball.y - PADDLE_TOP) > BALL_RADIUS) return;
            game.heading = vec2(sin(1.1 * along), -cos(1.1 * along));
            game.combo = 0;
            game.flash = 1;
            burst = Burst(12, game.ball, vec2(0), 160, CYAN);
        }

        void loseBall() {
            burst = Burst(160, vec2(game.ball.x, FIELD.y - 10), vec2(30, 0), 520, PINK);
            game.shake = 1;
            game.combo = 0;
            game.served = false;
            if (--game.lives == 0) game.screen = GAME_OVER;
        }

        void moveBall() {
            // In steps of two units at most, so that it passes through nothing.
            float speed = min(300 + 40 * game.level, 700) + 6 * min(game.combo, 15);
            for (float way = speed * elapsed; way > 0 && game.served; way -= 2) {
                game.ball += min(way, 2) * game.heading;
                burst = Burst(int(random() < 0.4 * min(way, 2)), game.ball, vec2(5), 12, 0.16 * CYAN);
                if (game.ball.x < COURT_MIN.x + BALL_RADIUS) bounce(vec2(1, 0));
                if (game.ball.x > COURT_MAX.x - BALL_RADIUS) bounce(vec2(-1, 0));
                if (game.ball.y < COURT_MIN.y + BALL_RADIUS) bounce(vec2(0, 1));
                int brick = meetBricks();
                if (brick >= 0) hitBrick(brick);
                meetPaddle();
                if (game.ball.y > FIELD.y + BALL_RADIUS) loseBall();
                throwSparks();
            }
        }

        void main() {
            if (game.level == 0) startGame(TITLE);
            if (game.screen == PLAYING) steer();
            else useMenu();
            if (game.screen == TITLE) playAlone();

            game.paddle = clamp(game.paddle, COURT_MIN.x + PADDLE.x / 2, COURT_MAX.x - PADDLE.x / 2);
            game.shake = max(game.shake - 2.5 * elapsed, 0);
            game.flash = max(game.flash - 4 * elapsed, 0);
            if (game.bricksLeft == 0) nextLevel();
            moveBall();
            if (!game.served) {
                game.ball = vec2(game.paddle, PADDLE_TOP - BALL_RADIUS - 1);
                game.heading = vec2(game.paddle > FIELD.x / 2 ? -0.6 : 0.6, -0.8);
            }
            if (game.screen != TITLE) best = max(best, game.score);
            saved = game;
        }
    #endif
#endif

#ifdef PROGRAM_drift
    #pragma PARAM DISPATCH_OVER Sparks;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            Spark spark = sparks[gl_GlobalInvocationID.x];
            // Only fast sparks fall, so that the ball's trail stays where it was left.
            spark.velocity.y += min(3 * length(spark.velocity), 500) * elapsed;
            spark.velocity *= exp(-1.5 * elapsed);
            spark.place += spark.velocity * elapsed;
            spark.life = max(spark.life - 1.1 * elapsed, 0);
            sparks[gl_GlobalInvocationID.x] = spark;
        }
    #endif
#endif

// A dusk with a grid, lit by the ball.
#ifdef PROGRAM_backdrop
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            vec2 place = toField(vec2(gl_FragCoord.x, engineSize.y - gl_FragCoord.y));
            float low = clamp(place.y / FIELD.y, 0, 1);
            vec3 paint = mix(vec3(0.03, 0.03, 0.1), vec3(0.14, 0.05, 0.22), low * low);
            paint += 0.5 * PINK * game.shake * game.shake * low * low;

            vec2 toBall = place - game.ball, toLine = abs(fract((place - COURT_MIN) / 40 + 0.5) - 0.5) * 40;
            float light = game.screen == GAME_OVER ? 0 : 1 / (1 + dot(toBall, toBall) / 2500);
            float line = clamp(1 - min(toLine.x, toLine.y) * zoom, 0, 1);
            paint += CYAN * (0.16 * light + line * (0.035 + 0.4 * light));
            color = vec4(place == clamp(place, COURT_MIN, COURT_MAX) ? paint : vec3(0.02, 0.02, 0.06), 1);
        }
    #endif
#endif

#ifdef PROGRAM_sparks
    #pragma PARAM DRAW 4 SPARK_COUNT;
    #pragma PARAM PRIMITIVE triangle_strip;
    #pragma PARAM BLEND add;
    #ifdef VERTEX_SHADER
        out vec2 corner;
        out vec3 tint;
        void main() {
            Spark spark = sparks[gl_InstanceID];
            corner = 2 * vec2(gl_VertexID % 2, gl_VertexID / 2) - 1;
            tint = 2 * spark.life * spark.tint;
            vec2 pixel = toWindow(spark.place + 7 * sqrt(spark.life) * corner);
            gl_Position = vec4((2 * pixel / engineSize - 1) * vec2(1, -1), 0, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec2 corner;
        in vec3 tint;
        out vec4 color;
        void main() {
            float near = max(1 - length(corner), 0);
            color = vec4(tint * near * near * 2, 0);
        }
    #endif
#endif

#ifdef PROGRAM_show
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        const vec4 WHITE = vec4(1), DIM = vec4(0.62, 0.64, 0.82, 1);

        void box(vec2 middle, vec2 size, float radius, vec4 color) {
            draw_rect(toWindow(middle - size / 2), size * zoom, radius * zoom, color);
        }

        void border(vec2 middle, vec2 size, float radius, vec4 color) {
            draw_rect_outline(toWindow(middle - size / 2), size * zoom, radius * zoom, 2 * zoom, color);
        }

        void label(String text, vec2 middle, float size, vec4 color) {
            draw_text(text, toWindow(middle - vec2(0, size / 2)), size * zoom, color, ALIGN_CENTER);
        }

        void showCourt() {
            vec2 shake = 7 * game.shake * sin(vec2(41, 53) * game.shake);
            for (int brick = 0; brick < bricks.length(); brick++) {
                int hits = bricks[brick];
                if (hits == 0) continue;
                vec2 middle = brickMiddle(brick) + shake;
                box(middle, BRICK, 4, vec4(brickColor(brick) * (hits > 1 ? 0.55 : 0.92), 1));
                box(middle - vec2(0, 5), vec2(BRICK.x - 8, 4), 2, vec4(1, 1, 1, 0.3));
                if (hits > 1) border(middle, BRICK, 4, WHITE);
            }
            vec2 paddle = vec2(game.paddle, PADDLE_TOP + PADDLE.y / 2 + 4 * game.flash);
            box(paddle, PADDLE + 10, PADDLE.y, vec4(CYAN, 0.12 + 0.3 * game.flash));
            box(paddle, PADDLE, PADDLE.y / 2, vec4(mix(CYAN, vec3(1), game.flash), 1));
            if (game.screen != GAME_OVER) draw_circle(toWindow(game.ball), BALL_RADIUS * zoom, WHITE);
        }

        void showScores() {
            String names[] = { "SCORE", "BEST", "LEVEL", "LIVES" };
            int values[] = { game.screen == TITLE ? 0 : game.score, best, game.level };
            for (int i = 0; i < 4; i++) {
                label(names[i], vec2(115 + 190 * i, 14), 13, DIM);
                if (i < 3) label(to_string(values[i]), vec2(115 + 190 * i, 36), 26, WHITE);
            }
            for (int i = 0; i < 3; i++) {
                box(vec2(663 + 22 * i, 36), vec2(14), 7, vec4(PINK, i < game.lives ? 1 : 0.2));
            }
        }

        void showMenu() {
            bool isTitle = game.screen == TITLE, isPaused = game.screen == PAUSED;
            vec2 middle = vec2(FIELD.x / 2, 418), size = vec2(420, 226);
            vec4 accent = vec4(game.screen == GAME_OVER ? PINK : CYAN, 1);
            box(middle, size, 16, vec4(0.03, 0.03, 0.1, 0.94));
            border(middle, size, 16, accent);
            label(isTitle ? "BREAKOUT" : isPaused ? "PAUSED" : "GAME OVER", middle - vec2(0, 68), 56, accent);

            String verdict = game.score > 0 && game.score == best ? "Your best game yet!" : "The wall wins this time";
            label(isTitle || isPaused ? "Steer with the mouse or the arrow keys" : verdict, middle - vec2(0, 22), 17, DIM);

            String buttons[] = { isTitle ? "Play" : isPaused ? "Resume" : "Play again", isPaused ? "Give up" : "Quit" };
            for (int i = 0; i < 2; i++) {
                bool isLit = i == game.choice;
                box(buttonMiddle(i), BUTTON, 10, isLit ? accent : vec4(1, 1, 1, 0.08));
                label(buttons[i], buttonMiddle(i), 22, isLit ? vec4(0.03, 0.03, 0.1, 1) : WHITE);
            }
        }

        void main() {
            showCourt();
            showScores();
            vec2 hint = vec2(FIELD.x / 2, 430);
            if (game.screen != PLAYING) showMenu();
            else if (!game.served) label("Click or press Space to serve", hint, 20, DIM);
            else if (game.combo > 1) {
                vec2 pen = draw_text("COMBO x", toWindow(vec2(348, 68)), 20 * zoom, vec4(CYAN, 1));
                draw_text(to_string(game.combo), pen, 20 * zoom, WHITE);
            }
        }
    #endif
#endif
