// The program that precedes an app's own, and works out from the previous frame's panels who has the mouse.

#include <input>
#include <ui>

#ifdef PROGRAM_glslc_ui
    #pragma PARAM DISPATCH 1;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;

        uint top_panel(vec2 point) {
            uint top = glslc_within(point, glslc_ui.panels[0].bounds) ? 0u : GLSLC_PANELS;
            uint top_stamp = glslc_ui.stamp_before_frame;
            for (uint slot = 1u; slot < min(glslc_ui.stamp + 1u, GLSLC_PANELS); slot++) {
                if (glslc_ui.panels[slot].stamp > top_stamp && glslc_within(point, glslc_ui.panels[slot].bounds)) {
                    top = slot;
                    top_stamp = glslc_ui.panels[slot].stamp;
                }
            }
            return top;
        }

        void main() {
            bool went_down = mouse_just_pressed(MOUSE_BUTTON_LEFT), was_down = glslc_ui.is_down;
            bool went_up = mouse_just_released(MOUSE_BUTTON_LEFT) || !mouse_pressed(MOUSE_BUTTON_LEFT);
            glslc_ui.released = was_down && went_up ? glslc_ui.held : 0u;
            // A new press has overwritten the place where the last one ended.
            glslc_ui.released_at = went_down ? glslc_ui.held_at : vec2(engineBuffer.dragEnd);
            glslc_ui.held_at = engineBuffer.dragEnd;
            if (!was_down || went_up) glslc_ui.held = 0u;
            glslc_ui.was_pressed = went_down;
            // With both edges in one frame, the button ends as it began.
            glslc_ui.is_down = went_down ? was_down || !went_up : was_down && !went_up;

            glslc_ui.hovered_panel = top_panel(mouse_position());
            glslc_ui.pressed_panel = went_down ? top_panel(engineBuffer.dragStart) : GLSLC_PANELS;
            if (went_down) glslc_ui.has_mouse = glslc_ui.pressed_panel != GLSLC_PANELS;
            else if (!glslc_ui.is_any_down) glslc_ui.has_mouse = glslc_ui.hovered_panel != GLSLC_PANELS;
            glslc_ui.is_any_down = glslc_ui.is_down || mouse_pressed(MOUSE_BUTTON_RIGHT) || mouse_pressed(MOUSE_BUTTON_MIDDLE);

            glslc_ui.stamp_before_frame = glslc_ui.stamp;
            glslc_ui.panels[0].bounds = vec4(0, 0, GLSLC_UI_WIDTH, 0);
        }
    #endif
#endif
