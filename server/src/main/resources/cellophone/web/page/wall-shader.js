import { BORDER_GREY, MOST_MARKS, STYLES } from "./wall-model.js";

/** One triangle that covers the screen. */
export const VERTEX_SHADER = `#version 300 es
void main() {
  gl_Position = vec4(gl_VertexID == 1 ? 3. : -1., gl_VertexID == 2 ? 3. : -1., 0., 1.);
}`;

/** Each pixel is the area of it that each square covers. */
const CELLS = `
vec3 cellColour(ivec2 at) {
  vec4 cell = cellAt(at);
  float trail = trailOf(cell);
  return mix(colourOf(max(cell.r, trail)), colourOf(max(cell.g, trail)), progress);
}

vec3 shade(vec2 place) {
  vec2 corner = floor(place - .5);
  vec2 share = clamp((place - corner - 1.) * max(scale, 1.) + .5, 0., 1.);
  ivec2 at = ivec2(corner);
  return mix(
    mix(cellColour(at), cellColour(at + ivec2(1, 0)), share.x),
    mix(cellColour(at + ivec2(0, 1)), cellColour(at + ivec2(1, 1)), share.x),
    share.y);
}`;

/** The levels are interpolated, and then coloured. */
const GRADIENT = `
vec3 shade(vec2 place) {
  vec3 across = spline(fract(place.x)), down = spline(fract(place.y));
  float level = 0.;
  for (int i = 0; i < 9; i++) {
    vec4 cell = cellAt(ivec2(floor(place)) + ivec2(i % 3 - 1, i / 3 - 1));
    level += across[i % 3] * down[i / 3] * max(mix(cell.r, cell.g, progress), trailOf(cell));
  }
  return colourOf(level);
}`;

/**
 * Each of the nine cells gives its weight to its old state and its new one, and the state with the
 * most wins. Those that come close are mixed in: within a pixel of an outline, and further where a
 * whole area changes.
 */
const REGIONS = `
float score(float level, mat3 from, mat3 to, mat3 weight) {
  float sum = 0.;
  for (int row = 0; row < 3; row++)
    sum += dot(weight[row],
      mix(vec3(equal(from[row], vec3(level))), vec3(equal(to[row], vec3(level))), progress));
  return level == 0. ? sum * ground : sum;
}

vec3 shade(vec2 place) {
  mat3 weight = outerProduct(spline(fract(place.x)), spline(fract(place.y)));
  mat3 from, to, fromScore, toScore;
  float trail = 0., dissolving = 0., best = 0.;
  for (int row = 0; row < 3; row++)
    for (int x = 0; x < 3; x++) {
      vec4 cell = cellAt(ivec2(floor(place)) + ivec2(x - 1, row - 1));
      from[row][x] = cell.r;
      to[row][x] = cell.g;
      trail += weight[row][x] * trailOf(cell);
      dissolving += cell.a == 1. ? 0. : weight[row][x] * cell.a * 255. / 4.;
    }
  for (int row = 0; row < 3; row++)
    for (int x = 0; x < 3; x++) {
      fromScore[row][x] = score(from[row][x], from, to, weight);
      toScore[row][x] = score(to[row][x], from, to, weight);
      best = max(best, max(fromScore[row][x], toScore[row][x]));
    }
  float softness = 1.25 / min(scale.x, scale.y) + 4. * progress * (1. - progress) * dissolving;
  vec4 sum = vec4(0.);
  for (int row = 0; row < 3; row++)
    for (int x = 0; x < 3; x++) {
      vec2 share = weight[row][x] * vec2(1. - progress, progress)
        * max(1. + (vec2(fromScore[row][x], toScore[row][x]) - best) / softness, 0.);
      if (share.x > 0.) sum += share.x * vec4(colourOf(max(from[row][x], trail)), 1.);
      if (share.y > 0.) sum += share.y * vec4(colourOf(max(to[row][x], trail)), 1.);
    }
  return sum.rgb / sum.a;
}`;

/**
 * The server's Painter is its twin: change both together.
 * @param {number} style
 */
export function fragmentShader(style) {
  return `#version 300 es
precision highp float;
precision highp sampler2D;
uniform sampler2D cells, colours;
uniform vec2 origin, scale;
uniform float screenHeight, progress, decay, glow, ground, brightness, markRadius;
uniform vec3 markColour, marks[${MOST_MARKS}];
uniform int markCount;
out vec4 pixel;

vec4 cellAt(ivec2 at) {
  return texelFetch(cells, clamp(at, ivec2(0), textureSize(cells, 0) - 1), 0);
}

vec3 colourOf(float level) {
  return textureLod(colours, vec2((255. * level + .5) / 256., .5), 0.).rgb;
}

float trailOf(vec4 cell) {
  return glow * max(mix(cell.r, cell.g, progress), cell.b * decay);
}

// The weights of a quadratic B-spline.
vec3 spline(float f) {
  return vec3(.5 * (1. - f) * (1. - f), .5 + f * (1. - f), .5 * f * f);
}

// A dot with a halo, and a ring that spreads as the mark fades.
float markCover(float pixels, float strength) {
  float radii = pixels / markRadius;
  float disc = clamp((.7 - radii) * markRadius + .5, 0., 1.);
  float ring = clamp((.1 - abs(radii - 3.5 + 1.7 * strength)) * markRadius + .5, 0., 1.);
  float halo = max(0., 1. - radii / 5.);
  return strength * min(1., disc + .8 * ring + .6 * halo * halo * halo);
}
${style === STYLES.cells ? CELLS : style === STYLES.regions ? REGIONS : GRADIENT}

void main() {
  vec2 place = (vec2(gl_FragCoord.x, screenHeight - gl_FragCoord.y) - origin) / scale;
  vec3 colour = cellAt(ivec2(floor(place + .001))).a == 1. ? vec3(${BORDER_GREY}. / 255.) : shade(place);
  for (int i = 0; i < markCount; i++)
    colour = mix(colour, markColour, markCover(length((place - marks[i].xy) * scale), marks[i].z));
  pixel = vec4(colour * brightness, 1.);
}`;
}
