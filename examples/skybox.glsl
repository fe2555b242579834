// A skybox from six pictures, and a mirror ball in it. Hold the left button to look around.

#pragma PARAM TITLE "Skybox";
#pragma PARAM WIDTH 800;
#pragma PARAM HEIGHT 500;

// In the order +X, -X, +Y, -Y, +Z, -Z.
#pragma TEXTURE sky filter=mipmap \
    file="assets/sky_px.jpg", "assets/sky_nx.jpg", "assets/sky_py.jpg", \
         "assets/sky_ny.jpg", "assets/sky_pz.jpg", "assets/sky_nz.jpg";

#ifdef PROGRAM_look
    #ifdef FRAGMENT_SHADER
        uniform samplerCube sky;
        out vec4 color;
        void main() {
            vec2 angles = vec2(0.1 * engineTime - 0.1, -0.08);
            if (mouse_pressed(MOUSE_BUTTON_LEFT)) angles = (0.5 - engineMouse / engineSize) * vec2(6.28, 3);
            mat3 turn = mat3(rotate(rotate(mat4(1), angles.x, vec3(0, 1, 0)), -angles.y, vec3(1, 0, 0)));
            vec3 eye = turn * vec3(0, 0, 5);
            vec3 ray = turn * normalize(vec3((gl_FragCoord.xy - engineSize / 2) / engineSize.y, -1));

            // The ball has radius 1, and the ray passes its centre at this point.
            vec3 nearest = eye - ray * dot(eye, ray);
            float miss = length(nearest);
            vec3 normal = normalize(nearest - ray * sqrt(max(1 - miss * miss, 0)));
            float fresnel = 0.8 + 0.2 * pow(max(1 + dot(ray, normal), 0), 3);
            vec3 mirrored = fresnel * texture(sky, reflect(ray, normal)).rgb;
            color = vec4(mix(mirrored, texture(sky, ray).rgb, smoothstep(0.99, 1, miss)), 1);
        }
    #endif
#endif
