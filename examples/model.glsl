// A textured model from an OBJ file, with Blinn-Phong lighting.
//
// Name any OBJ, glTF or GLB file below: `fit` brings it into view.

#include <mesh>
#pragma MESH vase file="assets/vase.obj" fit;

#pragma PARAM TITLE "Model";
#pragma PARAM WIDTH 640;
#pragma PARAM HEIGHT 640;
#pragma PARAM SAMPLES 4;

const vec3 EYE = vec3(0, 1.3, 4.6);

#ifdef PROGRAM_backdrop
    #ifdef FRAGMENT_SHADER
        out vec4 pixel;
        void main() {
            float away = distance(gl_FragCoord.xy / engineSize, vec2(0.5, 0.55));
            pixel = vec4(mix(vec3(0.3, 0.33, 0.38), vec3(0.06, 0.07, 0.1), smoothstep(0, 0.75, away)), 1);
        }
    #endif
#endif

#ifdef PROGRAM_draw
    #pragma PARAM MESH vase;
    #pragma PARAM DEPTH_TEST less;
    #ifdef VERTEX_SHADER
        // The mesh feeds these by name.
        in vec3 position, normal;
        in vec2 uv;
        out vec3 point, facing;
        out vec2 at;
        flat out int part;
        void main() {
            mat3 turn = mat3(rotate(mat4(1), 0.4 * engineTime, vec3(0, 1, 0)));
            mat4 projection = perspective(radians(32), engineSize.x / engineSize.y, 1, 10);
            point = turn * position;
            facing = turn * normal;
            at = uv;
            part = mesh_part();
            gl_Position = projection * lookAt(EYE, vec3(0, -0.1, 0), vec3(0, 1, 0)) * vec4(point, 1);
        }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 point, facing;
        in vec2 at;
        flat in int part;
        out vec4 pixel;

        vec3 blinnPhong(MeshMaterial material, vec3 diffuse, vec3 normal, vec3 lamp) {
            vec3 toLamp = normalize(lamp - point), halfway = normalize(toLamp + normalize(EYE - point));
            float highlight = pow(max(dot(normal, halfway), 0), material.shininess);
            return (diffuse + 2 * material.specular * highlight) * max(dot(normal, toLamp), 0);
        }

        void main() {
            MeshMaterial material = mesh_material(part);
            vec4 base = mesh_base_color(part, at);
            if (base.a < material.alphaCutoff) discard;
            // Pictures are stored with a gamma, and light adds up without one.
            vec3 diffuse = pow(base.rgb, vec3(2.2)), normal = normalize(gl_FrontFacing ? facing : -facing);
            vec3 light = diffuse * (0.06 + 0.04 * normal.y)
                + vec3(0.8, 0.74, 0.64) * blinnPhong(material, diffuse, normal, vec3(-4, 4, 4))
                + vec3(0.14, 0.2, 0.34) * blinnPhong(material, diffuse, normal, vec3(5, 1, -0.5));
            pixel = vec4(pow(light, vec3(1 / 2.2)), 1);
        }
    #endif
#endif
