import {createHash} from 'node:crypto';
import {existsSync, readFileSync, readdirSync} from 'node:fs';
import {readFile} from 'node:fs/promises';
import {dirname, isAbsolute, join, parse, relative, resolve} from 'node:path';

import {describe, run} from './command.js';

/**
 * @import {ResolvedConfig, ViteDevServer} from 'vite'
 * @import {Diagnostic} from './index.d.ts'
 * @typedef {{srcDir: string, outDir: string, site: {lang: string, locales: Record<string, {lang?: string}>}, buildEnd?: (site: unknown) => unknown}} VitePress
 */

const FIGURE = /^([^\0?]+\.(?:svgz?|png|jpe?g|webp))(\?(?:import|url|raw|inline|no-inline|annotate-lang=[\w-]+)(?:&.*)?)?$/i;
const LANGUAGE = /[?&]annotate-lang=([\w-]+)/;
const IMAGE_SOURCE = /(?<=<img\s(?:[^>]*\s)?src=["'])[^"':?#]+(?=["'])/gi;
/** What code or a style sheet may name an image by. */
const MENTION = /(?<=["'`(]\s*)[^"'`()\s:][^"'`()\n:]*?\.(?:svgz?|png|jpe?g|webp)(?=[?#"'`)\s])/gi;
const PAGE_SCRIPT = '\0annotate-page';

/** @param {string} path */
const withSlashes = path => path.replaceAll('\\', '/');

/** A quick guess that errs only towards yes, for where Vite cannot wait for the command. @param {string} figure */
function mayHaveLabels(figure) {
  if (!FIGURE.test(figure) || !existsSync(figure)) return false;
  const {dir, name, ext} = parse(figure);
  if (readdirSync(dir).some(it => it.startsWith(`${name}.`) && /\.labels\.[ct]sv$/.test(it))) return true;
  return /svgz/i.test(ext) || /svg/i.test(ext) && /data-label|label(:|：|_x3a_)|anchors/i.test(readFileSync(figure, 'utf8'));
}

/**
 * On its dev server Vue leaves an image's address as it is. Without a base it imports the image, as it does in a build.
 * @param {ResolvedConfig} config
 */
function haveVueImportImages(config) {
  const api = config.plugins.find(plugin => plugin.name === 'vite:vue')?.api;
  const given = api?.options.template?.transformAssetUrls ?? {};
  if (!api || given === false) return;
  const kept = Object.values(given).some(Array.isArray) ? {tags: given} : given;
  api.options = {...api.options, template: {...api.options.template, transformAssetUrls: {base: null, ...kept}}};
}

/** @param {VitePress} site @param {string} page */
function languageOf({srcDir, site}, page) {
  const [folder] = withSlashes(relative(srcDir, page)).split('/');
  return site.locales[folder]?.lang ?? site.locales.root?.lang ?? site.lang;
}

/** @type {typeof import('./vite.d.ts').default} */
export default function annotate(options = {}) {
  /** @type {ResolvedConfig & {vitepress?: VitePress}} */
  let config;
  /** @type {?ViteDevServer} */
  let devServer = null;
  /** For each figure, the files that it was made of or that were looked for. @type {Map<string, string[]>} */
  const inputs = new Map();
  /** The figures that a page asks for by their addresses, which are no modules that could be swapped. @type {Set<string>} */
  const inPages = new Set();
  /** The figures that a build has met, which may lie outside its root. @type {Set<string>} */
  const met = new Set();
  /** The folders that it has written. @type {Set<string>} */
  const written = new Set();
  const cache = () => withSlashes(join(config.cacheDir, 'annotate'));

  /** @param {Diagnostic[]} diagnostics */
  function tell(diagnostics) {
    const errors = diagnostics.filter(diagnostic => diagnostic.level === 'error');
    if (errors.length) throw new Error(errors.map(describe).join('\n'));
    for (const warning of diagnostics) config.logger.warnOnce(`[annotate] ${describe(warning)}`);
  }

  /** @param {string} figure @param {string} [lang] @returns {Promise<?{output: string, words: string, density: number}>} If it has labels. */
  async function build(figure, lang) {
    if (figure.startsWith(cache()) || !existsSync(figure)) return null;
    const folder = createHash('sha256').update(`${figure}?${lang}`).digest('hex').slice(0, 12);
    const output = join(cache(), folder, `${parse(figure).name}.svg`);
    const {diagnostics, files} = await run(figure, {lang, ...options, output, forPlugin: true, forPage: true});
    const read = files?.inputs.map(input => resolve(input)) ?? [];
    inputs.set(figure, [...new Set([...inputs.get(figure) ?? [], ...read])]);
    devServer?.watcher.add(read.filter(input => existsSync(input)));
    tell(diagnostics);
    if (files?.output) met.add(figure).add(files.message);
    return files?.output ? {output: withSlashes(files.output), words: files.words ?? '', density: files.density ?? 1} : null;
  }

  /** Astro reads an image by itself, and would ship it bare. @param {string} source @param {string} importer */
  function refuseInAstro(source, importer) {
    const [path, query = ''] = source.split('?');
    const figure = resolve(dirname(new URLSearchParams(query).get('importer') ?? importer), path);
    if (/\b(raw|url)\b/.test(query) || !mayHaveLabels(figure)) return;
    const message = `Astro would show ${figure} without its labels; keep it in public/, and run \`annotate public/ --site dist/\` after the build`;
    // Astro does not print the cause of this error.
    console.error(`[annotate] ${message}`);
    throw new Error(message);
  }

  /**
   * `site` takes in what Vite has copied without importing it, and mends the pages. It ends with the audit.
   * @param {'site' | 'audit'} flag @param {string} folder
   */
  async function finish(flag, folder) {
    const isApart = (/** @type {string} */ path) => relative(folder, path).startsWith('..');
    const sources = [config.root, config.publicDir, ...met].filter(source => source && existsSync(source) && (flag === 'audit' || isApart(source)));
    if (sources.length && existsSync(folder)) tell((await run(sources, {...options, [flag]: folder, forPlugin: true})).diagnostics);
  }

  /** The address changes with the picture, so no cache can hold an old one. @param {string} output */
  const dataUrl = async output => `data:image/svg+xml;base64,${await readFile(output, 'base64')}`;

  /** @param {ViteDevServer} server @param {string} changed */
  async function reload(server, changed) {
    const figures = [...inputs].filter(entry => entry[1].includes(resolve(changed))).map(entry => entry[0]);
    const modules = figures.flatMap(figure => [...server.moduleGraph.getModulesByFile(figure) ?? []]);
    await Promise.all(modules.map(module => server.reloadModule(module)));
    if (figures.some(figure => inPages.has(figure))) server.ws.send({type: 'full-reload'});
  }

  /** The file that an address names on the dev server, if that may be served. @param {string} address */
  function served(address) {
    const path = decodeURIComponent(new URL(address, 'http://localhost').pathname).replace(config.base, '/');
    const within = (/** @type {string} */ folder) => [resolve(folder, `.${path}`)].filter(it => !relative(folder, it).startsWith('..'));
    return [config.publicDir, config.root].filter(Boolean).flatMap(within).map(withSlashes).find(it => existsSync(it));
  }

  return {
    name: 'annotate',
    enforce: 'pre',
    config({build: given}) {
      const limit = given?.assetsInlineLimit;
      // A figure must become a file, to be found again.
      const assetsInlineLimit = (/** @type {string} */ file, /** @type {Buffer} */ content) => {
        if (file.startsWith(cache())) return false;
        if (mayHaveLabels(file)) {
          met.add(file);
          return false;
        }
        return typeof limit === 'function' ? limit(file, content) : limit === undefined ? undefined : content.length < Number(limit);
      };
      return {build: {assetsInlineLimit}};
    },
    configResolved(resolved) {
      config = resolved;
      const site = config.vitepress;
      if (!site || config.command !== 'build' || config.build.ssr) return;
      // VitePress writes its pages after Vite is done.
      const own = site.buildEnd;
      site.buildEnd = async given => {
        await own?.(given);
        await finish('site', site.outDir);
      };
    },
    configureServer(server) {
      devServer = server;
      haveVueImportImages(config);
      server.watcher.on('all', (_, changed) => reload(server, changed));
      server.middlewares.use(async (request, response, next) => {
        try {
          const figure = request.headers['sec-fetch-dest'] === 'script' || /[?&](import|raw|url)\b/.test(request.url ?? '') ? undefined : served(request.url ?? '/');
          if (!figure || !FIGURE.test(figure)) return next();
          inPages.add(figure);
          const built = await build(figure);
          if (!built) return next();
          response.writeHead(200, {'Content-Type': 'image/svg+xml', 'Cache-Control': 'no-store'}).end(await readFile(built.output));
        } catch (error) {
          next(error);
        }
      });
    },
    async resolveId(source, importer) {
      if (source === PAGE_SCRIPT) return source;
      if (importer && config.plugins.some(plugin => plugin.name.startsWith('astro:'))) refuseInAstro(source, importer);
      if (!importer || !config.vitepress || !FIGURE.test(source) || source.includes('?')) return null;
      const inPublic = source.startsWith('/') && config.publicDir ? withSlashes(join(config.publicDir, source)) : '';
      const figure = existsSync(inPublic) ? inPublic : (await this.resolve(source, importer, {skipSelf: true}))?.id;
      return figure && mayHaveLabels(figure) ? `${figure}?annotate-lang=${languageOf(config.vitepress, importer)}` : null;
    },
    async load(id) {
      if (id === PAGE_SCRIPT) return readFile(new URL('page.js', import.meta.url), 'utf8');
      const [, figure, whole = ''] = FIGURE.exec(id) ?? [];
      if (!figure || !isAbsolute(figure)) return null;
      const [built, query] = [await build(figure, LANGUAGE.exec(whole)?.[1]), whole.replace(LANGUAGE, '')];
      if (!devServer) for (const input of inputs.get(figure) ?? []) if (existsSync(input)) this.addWatchFile(input);
      if (!built) return null;
      if (query.includes('raw')) return `export default ${JSON.stringify(await readFile(built.output, 'utf8'))};`;
      // In a build, Vite's own handling of assets names the file.
      const address = devServer ? `const address = ${JSON.stringify(await dataUrl(built.output))};` : `import address from ${JSON.stringify(built.output + query)};`;
      return `${address} import {register} from ${JSON.stringify(PAGE_SCRIPT)}; register(address, ${JSON.stringify(built.words)}, ${built.density}); export default address;`;
    },
    // Vite gives sources with the same bytes one file, so an `<img>` is pointed at its own figure before that.
    transformIndexHtml: {
      order: 'pre',
      async handler(html, {filename}) {
        if (devServer) return html;
        /** @param {string} source */
        const annotated = async source => {
          const figure = withSlashes(join(source.startsWith('/') ? config.root : dirname(filename), decodeURI(source)));
          const built = FIGURE.test(figure) && await build(figure, /<html\s[^>]*\blang=["']?([\w-]+)/i.exec(html)?.[1]);
          return built ? encodeURI(`./${withSlashes(relative(dirname(filename), built.output))}`) : source;
        };
        const sources = await Promise.all((html.match(IMAGE_SOURCE) ?? []).map(annotated));
        return html.replaceAll(IMAGE_SOURCE, source => sources.shift() ?? source);
      },
    },
    // Vite inlines or copies what a style sheet or `new URL` names, and may not say so.
    async transform(code, id) {
      if (devServer || id.includes('/node_modules/')) return;
      for (const name of new Set(code.match(MENTION))) {
        const beside = resolve(dirname(id), name);
        const file = existsSync(beside) ? beside : (await this.resolve(name, id).catch(() => null))?.id.split('?')[0];
        if (file && !file.startsWith(cache()) && mayHaveLabels(file)) met.add(file);
      }
    },
    async writeBundle({dir}) {
      if (!dir || config.vitepress) return;
      written.add(dir);
      await finish('site', dir);
    },
    // Other plugins copy and compress files until now.
    closeBundle: {
      order: 'post',
      sequential: true,
      async handler() {
        await Promise.all([...written].map(folder => finish('audit', folder)));
      },
    },
  };
}
