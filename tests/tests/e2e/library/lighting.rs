use super::{Vector, compare, points};
use std::f64::consts::PI;

const HEADER: &str = "#include <lighting>
    #define SUN light_directional(vec3(0, -4, 3), vec3(1, 2, 3))
    #define BULB light_point(vec3(0, 1.5, 0), vec3(1, 2, 3))
    #define SPOT light_spot(vec3(0, 1.5, 0), vec3(0, -2, 0), 0.3, 0.6, vec3(1, 2, 3))
    #define OFF Light(vec3(0), false, vec3(0), 0, vec3(0), 0)
    #define SURFACE p, normalize(vec3(p.z, 0.5, p.x)), vec3(1, 4, 2), vec3(0.9, 0.5, 0.1)";
const COLOR: Vector = Vector([1.0, 2.0, 3.0]);
const BULB: Vector = Vector([0.0, 1.5, 0.0]);
const TO_SUN: Vector = Vector([0.0, 0.8, -0.6]);
const EYE: Vector = Vector([1.0, 4.0, 2.0]);
const PAINT: Vector = Vector([0.9, 0.5, 0.1]);

fn normal(Vector([x, _, z]): Vector) -> Vector {
    Vector([z, 0.5, x]).unit()
}

fn from_bulb(point: Vector) -> Vector {
    COLOR * (BULB - point).length().powi(-2)
}

fn from_spot(point: Vector) -> Vector {
    let cosine = (BULB - point).unit().0[1];
    let t = ((cosine - 0.6f64.cos()) / (0.3f64.cos() - 0.6f64.cos())).clamp(0.0, 1.0);
    from_bulb(point) * (t * t * (3.0 - 2.0 * t))
}

fn schlick(head_on: f64, cosine: f64) -> f64 {
    head_on + (1.0 - head_on) * (1.0 - cosine).powi(5)
}

fn blinn_phong(point: Vector, to_light: Vector, light: Vector) -> Vec<f64> {
    let halfway = (to_light + (EYE - point).unit()).unit();
    let highlight = 0.5 * normal(point).dot(halfway).max(0.0).powi(20);
    let lit = normal(point).dot(to_light).max(0.0);
    PAINT
        .zip(light, |paint, light| (paint + highlight) * light * lit)
        .list()
}

/// glTF's mix of a metal and a dielectric, with Smith's masking in its form with lambdas.
fn pbr(point: Vector, to_light: Vector, light: Vector, metallic: f64, roughness: f64) -> Vec<f64> {
    let to_eye = (EYE - point).unit();
    let halfway = (to_light + to_eye).unit();
    let [lit, seen, aligned] = [to_light, to_eye, halfway].map(|way| normal(point).dot(way));
    if lit <= 0.0 {
        return vec![0.0; 3];
    }
    let (seen, alpha2) = (seen.max(1e-4), roughness.powi(4));
    let facets = alpha2 / (PI * (aligned.max(0.0).powi(2) * (alpha2 - 1.0) + 1.0).powi(2));
    let lambda = |cosine: f64| ((1.0 + alpha2 * (cosine.powi(-2) - 1.0)).sqrt() - 1.0) / 2.0;
    let gloss = facets / (1.0 + lambda(lit) + lambda(seen)) / (4.0 * lit * seen);
    let mirrored = |head_on| schlick(head_on, to_eye.dot(halfway));
    let shade = |paint: f64, light: f64| {
        let dielectric = (1.0 - mirrored(0.04)) * paint / PI + mirrored(0.04) * gloss;
        (dielectric * (1.0 - metallic) + mirrored(paint) * gloss * metallic) * PI * light * lit
    };
    PAINT.zip(light, shade).list()
}

#[test]
fn lights_and_materials_match_the_textbook() {
    let to_bulb = |p: Vector| (BULB - p).unit();
    compare(
        HEADER,
        &points(300, -1.0, 1.0),
        &[
            ("light_toward(SUN, p)", &|_| TO_SUN.list()),
            ("light_toward(SPOT, p)", &|p| to_bulb(p).list()),
            ("light_arriving(SUN, p)", &|_| COLOR.list()),
            ("light_arriving(BULB, p)", &|p| from_bulb(p).list()),
            ("light_arriving(SPOT, p)", &|p| from_spot(p).list()),
            ("fresnel(vec3(0.04), abs(p.x))", &|p| {
                vec![schlick(0.04, p.0[0].abs()); 3]
            }),
            ("shade_blinn_phong(SUN, SURFACE, vec3(0.5), 20)", &|p| {
                blinn_phong(p, TO_SUN, COLOR)
            }),
            ("shade_blinn_phong(SPOT, SURFACE, vec3(0.5), 20)", &|p| {
                blinn_phong(p, to_bulb(p), from_spot(p))
            }),
            ("shade_pbr(SUN, SURFACE, 0, 0.5)", &|p| {
                pbr(p, TO_SUN, COLOR, 0.0, 0.5)
            }),
            ("shade_pbr(BULB, SURFACE, 1, 0.3)", &|p| {
                pbr(p, to_bulb(p), from_bulb(p), 1.0, 0.3)
            }),
            ("shade_pbr(SPOT, SURFACE, 0.4, 1)", &|p| {
                pbr(p, to_bulb(p), from_spot(p), 0.4, 1.0)
            }),
            ("shade_pbr(OFF, SURFACE, 0, 0)", &|_| vec![0.0; 3]),
            (
                "shade_pbr(light_point(p, vec3(1)), p, vec3(0, 1, 0), p, vec3(1), 0, 0)",
                &|_| vec![0.0; 3],
            ),
        ],
    );
}
