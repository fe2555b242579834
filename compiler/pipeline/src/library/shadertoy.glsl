// Shadertoy's inputs. A stage that includes this follows WebGL's rules, and starts at `mainImage`.
#version 300 es

/// Defined, as it is in WebGL.
#define GL_ES 1
/// Defined, since floats have full precision.
#define GL_FRAGMENT_PRECISION_HIGH 1
/// 0 on the site's phones and tablets.
#define HW_PERFORMANCE 1

/// The window's size in pixels, and 1.
vec3 iResolution = vec3(engineBuffer.width, engineBuffer.height, 1);
/// Seconds since the first frame.
float iTime = float(engineBuffer.currentTime);
/// The former name of `iTime`.
float iGlobalTime = iTime;
/// Seconds since the previous frame.
float iTimeDelta = float(engineBuffer.deltaTime);
/// Frames a second, going by the previous frame; 60 in the first.
float iFrameRate = iTimeDelta > 0.0 ? 1.0 / iTimeDelta : 60.0;
/// Counts frames from 0.
int iFrame = int(engineBuffer.frame);
/// The year, the month from 0, the day from 1, and the seconds since midnight.
vec4 iDate = engineBuffer.date - vec4(0, 1, 0, 0);
/// Samples a second, of the sound that there is not.
float iSampleRate = 44100.0;

vec2 glslc_from_bottom(ivec2 pixel) {
    return vec2(pixel.x, engineBuffer.height - pixel.y);
}

/// In pixels from the bottom left: `xy` is where the left button was last held, and `zw` where it
/// went down. `z` is negative once it is up, and `w` after the frame of the click.
vec4 iMouse = engineBuffer.dragAge < 0 ? vec4(0) : vec4(
    glslc_from_bottom(engineBuffer.dragEnd),
    abs(glslc_from_bottom(engineBuffer.dragStart)) * vec2(
        engineBuffer.mouse[MOUSE_BUTTON_LEFT] == STATE_PRESSED ? 1 : -1,
        engineBuffer.dragAge == 0 ? 1 : -1));

/// Reads the texture that `#pragma PARAM SAMPLER iChannel0 texture;` names.
uniform sampler2D iChannel0;
/// Reads the texture that `#pragma PARAM SAMPLER iChannel1 texture;` names.
uniform sampler2D iChannel1;
/// Reads the texture that `#pragma PARAM SAMPLER iChannel2 texture;` names.
uniform sampler2D iChannel2;
/// Reads the texture that `#pragma PARAM SAMPLER iChannel3 texture;` names.
uniform sampler2D iChannel3;

// The compiler fills `iChannelResolution` with these, for the channels that have a texture.
vec3 glslc_resolution(sampler2D channel) { return vec3(textureSize(channel, 0), 1); }
vec3 glslc_resolution(samplerCube channel) { return vec3(textureSize(channel, 0), 1); }
vec3 glslc_resolution(sampler3D channel) { return vec3(textureSize(channel, 0)); }

/// Each channel's size in texels; zero for an empty one.
vec3 iChannelResolution[4] = vec3[](vec3(0), vec3(0), vec3(0), vec3(0));
/// How far each channel's video or sound has played, which here is not at all.
float iChannelTime[4] = float[](0.0, 0.0, 0.0, 0.0);

/// The app defines it: the colour of one pixel. As on the site, code above it may call it.
void mainImage(out vec4 color, vec2 pixel);

/// The colour of the last `st_assert` that failed; transparent if none has.
vec4 glslc_failure = vec4(0);

/// Paints the pixel red, green, blue or yellow, for 0 to 3, unless the condition holds.
void st_assert(bool condition, int color) {
    if (!condition) glslc_failure = vec4(color != 1 && color != 2, color != 0 && color != 2, color == 2, 1);
}

/// Paints the pixel red unless the condition holds.
void st_assert(bool condition) {
    st_assert(condition, 0);
}
