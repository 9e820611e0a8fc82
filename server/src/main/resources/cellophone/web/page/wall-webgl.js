import { channels, LEVELS, STYLES } from "./wall-model.js";
import { fragmentShader, VERTEX_SHADER } from "./wall-shader.js";

/**
 * @typedef {import("./wall-feed.js").WallFeed} WallFeed
 * @typedef {import("./wall-picture.js").Moment} Moment
 */

const SOFTWARE = /SwiftShader|llvmpipe|softpipe|Software|Basic Render/i;

/** Draws a wall at the screen's own resolution. */
export class WebGlPainter {
  /** @type {Map<number, WebGLProgram>} By style. */
  #programs = new Map();
  /** What the textures hold. */
  #uploaded = { cells: {}, version: 0, style: 0, look: {} };

  /**
   * Returns nothing in a browser without WebGL 2.
   * @param {HTMLCanvasElement} canvas
   * @param {boolean} evenIfSlow Without a graphics card a picture can take seconds, and the wall then
   *   falls ever further behind the sound.
   */
  static on(canvas, evenIfSlow) {
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
    if (!gl) return undefined;
    // Chromium does not count its own software as a failIfMajorPerformanceCaveat.
    const info = gl.getExtension("WEBGL_debug_renderer_info");
    const isSlow = SOFTWARE.test(gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
    return isSlow && !evenIfSlow ? undefined : new WebGlPainter(canvas, gl);
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {WebGL2RenderingContext} gl
   */
  constructor(canvas, gl) {
    this.canvas = canvas;
    this.gl = gl;
    for (const unit of [gl.TEXTURE0, gl.TEXTURE1]) {
      gl.activeTexture(unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    }
    gl.enable(gl.SCISSOR_TEST);
    // A browser that is slow to compile would otherwise stall when the edges change.
    Object.values(STYLES).forEach((style) => this.#programs.set(style, this.#link(style)));
  }

  /** Whether the graphics driver has been reset, after which this painter draws nothing. */
  get isLost() {
    return this.gl.isContextLost();
  }

  /** @param {number} style */
  #link(style) {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, source] of /** @type {[number, string][]} */ ([
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, fragmentShader(style)],
    ])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error("WebGL: " + gl.getProgramInfoLog(program));
    return program;
  }

  /**
   * @param {WallFeed} feed
   * @param {Moment} moment
   */
  paint(feed, { progress, decay, glow }) {
    const { gl, canvas } = this;
    const { picture, look, source } = feed;
    const width = Math.round(innerWidth * devicePixelRatio);
    const height = Math.round(innerHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.#upload(feed);

    const [x, y, columns, rows] = source.layout.window;
    const zoom = (source.fit === "cover" ? Math.max : Math.min)(width / columns, height / rows);
    const across = source.fit === "fill" ? width : Math.max(1, Math.round(columns * zoom));
    const down = source.fit === "fill" ? height : Math.max(1, Math.round(rows * zoom));
    const [left, top] = [(width - across) >> 1, (height - down) >> 1];
    const scale = [across / columns, down / rows];
    const marks = picture.marks(look).flatMap((mark) => [mark.x, mark.y, mark.strength]);

    const program = /** @type {WebGLProgram} */ (this.#programs.get(look.style));
    /** @param {string} name */
    const uniform = (name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniform1i(uniform("colours"), 1);
    gl.uniform2fv(uniform("scale"), scale);
    gl.uniform2f(
      uniform("origin"),
      left - x * scale[0],
      top - (y + (picture.scrolls ? progress : 0)) * scale[1],
    );
    Object.entries({
      screenHeight: height,
      progress,
      decay,
      glow,
      ground: source.layout.ground,
      brightness: look.brightness,
      markRadius: Math.max(0.5 * Math.min(...scale), height / 180),
    }).forEach(([name, value]) => gl.uniform1f(uniform(name), value));
    gl.uniform3fv(
      uniform("markColour"),
      channels(look.markColour).map((each) => each / 255),
    );
    gl.uniform1i(uniform("markCount"), marks.length / 3);
    if (marks.length > 0) gl.uniform3fv(uniform("marks"), marks);

    gl.viewport(0, 0, width, height);
    gl.scissor(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.scissor(left, height - top - down, across, down);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /** @param {WallFeed} feed */
  #upload({ picture, look }) {
    const { gl } = this;
    /** @type {(unit: number, width: number, height: number, bytes: Uint8Array) => void} */
    const upload = (unit, width, height, bytes) => {
      gl.activeTexture(unit);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    };
    const before = this.#uploaded;
    const { cells, version, layout } = picture;
    if (before.cells !== cells || before.version !== version || before.style !== look.style) {
      if (look.style === STYLES.regions) picture.findDissolving();
      upload(gl.TEXTURE0, layout.width, layout.height, cells);
    }
    if (before.look !== look) {
      const bytes = look.colours.flatMap((rgb) => [...channels(rgb), 255]);
      upload(gl.TEXTURE1, LEVELS, 1, Uint8Array.from(bytes));
    }
    this.#uploaded = { cells, version, style: look.style, look };
  }
}
