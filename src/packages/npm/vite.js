import {createHash} from 'node:crypto';
import {existsSync} from 'node:fs';
import {readFile} from 'node:fs/promises';
import {dirname, isAbsolute, join, parse, relative, resolve} from 'node:path';

import {describe, run} from './command.js';

/** @import {ResolvedConfig, ViteDevServer} from 'vite' */

const FIGURE = /^([^\0?]+\.(?:svgz?|png|jpe?g|webp))(\?(?:import|url|raw|inline|no-inline)(?:&.*)?)?$/i;
const IMAGE_SOURCE = /(?<=<img\s(?:[^>]*\s)?src=["'])[^"':?#]+(?=["'])/gi;

/** @param {string} path */
const withSlashes = path => path.replaceAll('\\', '/');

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

/** @type {typeof import('./vite.d.ts').default} */
export default function annotate(options = {}) {
  /** @type {ResolvedConfig} */
  let config;
  /** For each figure, the files that it was made of or that were looked for. @type {Map<string, string[]>} */
  const inputs = new Map();
  /** The figures that a page of HTML shows, which is no module that could be swapped. @type {Set<string>} */
  const inPages = new Set();
  const cache = () => withSlashes(join(config.cacheDir, 'annotate'));

  /** @param {string} figure @returns {Promise<?string>} The annotated figure's path, if it has labels. */
  async function build(figure) {
    if (figure.startsWith(cache()) || !existsSync(figure)) return null;
    const output = join(cache(), createHash('sha256').update(figure).digest('hex').slice(0, 12), `${parse(figure).name}.svg`);
    const {diagnostics, files} = await run(figure, {...options, output, forPlugin: true});
    inputs.set(figure, files?.inputs.map(input => resolve(input)) ?? []);
    const errors = diagnostics.filter(diagnostic => diagnostic.level === 'error');
    if (errors.length) throw new Error(errors.map(describe).join('\n'));
    for (const warning of diagnostics) config.logger.warnOnce(`[annotate] ${describe(warning)}`);
    return files?.output ? withSlashes(files.output) : null;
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

  /** @type {?ViteDevServer} */
  let devServer = null;
  /** @param {string} figure */
  const watch = figure => devServer?.watcher.add((inputs.get(figure) ?? []).filter(input => existsSync(input)));

  return {
    name: 'annotate',
    enforce: 'pre',
    configResolved(resolved) {
      config = resolved;
    },
    configureServer(server) {
      devServer = server;
      haveVueImportImages(config);
      server.watcher.on('all', (_, changed) => reload(server, changed));
    },
    async load(id) {
      const [, figure, query = ''] = FIGURE.exec(id) ?? [];
      if (!figure || !isAbsolute(figure)) return null;
      const output = await build(figure).finally(() => watch(figure));
      if (!devServer) for (const input of inputs.get(figure) ?? []) if (existsSync(input)) this.addWatchFile(input);
      if (!output) return null;
      // In a build, Vite's own handling of assets names the file or inlines it.
      if (!devServer) return `export {default} from ${JSON.stringify(output + query)};`;
      return `export default ${JSON.stringify(query.includes('raw') ? await readFile(output, 'utf8') : await dataUrl(output))};`;
    },
    transformIndexHtml: {
      order: 'pre',
      async handler(html, {filename}) {
        /** @param {string} source */
        const annotated = async source => {
          const figure = withSlashes(join(source.startsWith('/') ? config.root : dirname(filename), decodeURI(source)));
          inPages.add(figure);
          const output = FIGURE.test(figure) && await build(figure).finally(() => watch(figure));
          if (!output) return source;
          return devServer ? dataUrl(output) : encodeURI(`./${withSlashes(relative(dirname(filename), output))}`);
        };
        const sources = await Promise.all((html.match(IMAGE_SOURCE) ?? []).map(annotated));
        return html.replaceAll(IMAGE_SOURCE, source => sources.shift() ?? source);
      },
    },
  };
}
