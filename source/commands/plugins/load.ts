// Loads a plugin, and makes sure that what it throws is shown as its own failure and does not end tdbg.
import {AsyncLocalStorage} from 'node:async_hooks';
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {realPath, relativePath} from '../../sources/paths.js';
import {messageOf, UserError} from '../../support/errors.js';
import {handleUncaught} from '../../support/lifetime.js';
import type {Plugin} from './api.js';
import {createPluginApi, type PluginBoundary, type PluginHost} from './plugin-api.js';

type Module = {default?: unknown};
type Tsx = Module & {tsImport?: (url: string, parent: string) => Promise<Module>};

/** The bundle runs as a plain script, which cannot import. Its loader lends it this. */
declare const importModule: (url: string) => Promise<Module>;

/** Follows a plugin's code into its timers and promises, so that what it throws there is known to be its own. */
const runningPlugin = new AsyncLocalStorage<PluginBoundary>();

/** Its message names the plugin already, and so is passed on as it is through the plugins that called that one. */
class PluginError extends UserError {}

/** The innermost line of the plugin's file on an error's stack. */
function lineIn(name: string, error: unknown): string | undefined {
	const stack = error instanceof Error ? error.stack ?? '' : '';
	const afterEachName = stack.split(name).slice(1);
	return afterEachName.map(after => /^(?:\?[^:]*)?:(\d+)/v.exec(after)?.[1]).find(Boolean);
}

function blame(file: string, error: unknown): PluginError {
	if (error instanceof PluginError) {
		return error;
	}

	const name = path.basename(file);
	const line = error instanceof UserError ? undefined : lineIn(name, error);
	return new PluginError(`Plugin ${name}${line ? `:${line}` : ''}: ${messageOf(error)}`);
}

function boundaryFor({session, pluginChannel}: PluginHost, file: string): PluginBoundary {
	const boundary: PluginBoundary = {
		async call(task): Promise<Awaited<ReturnType<typeof task>>> {
			try {
				const {evaluations} = session.console;
				const value: unknown = await evaluations.interruptibly(async () => runningPlugin.run(boundary, task));
				return value as Awaited<ReturnType<typeof task>>;
			} catch (error) {
				throw blame(file, error);
			}
		},
		report(error) {
			const {message} = error instanceof UserError ? error : blame(file, error);
			pluginChannel.report({kind: 'failed', message, stack: []});
		},
	};
	return boundary;
}

async function importPlugin(file: string): Promise<Module> {
	const url = pathToFileURL(file).href;
	const tsx: Tsx = /\.[cm]?ts$/v.test(file) ? await importModule('tsx/esm/api') : {};
	return tsx.tsImport ? tsx.tsImport(url, import.meta.url) : importModule(url);
}

async function defaultExportOf(file: string): Promise<unknown> {
	const {default: exported} = await importPlugin(file);
	// A compiler to CommonJS puts the default export one level down.
	return typeof exported === 'function' ? exported : (exported as Module | undefined)?.default;
}

/** A plugin that is loaded already is left as it is. */
export async function loadPlugin(host: PluginHost, name: string): Promise<{file: string; isNew: boolean}> {
	const {plugins} = host.setup;
	const file = realPath(name);
	if (!file || !fs.statSync(file).isFile()) {
		const cause = file ? 'it is a folder' : 'no such file';
		throw new UserError(`Cannot load the plugin ${relativePath(name)}: ${cause}.`);
	}

	if (plugins.has(file)) {
		return {file, isNew: false};
	}

	const boundary = boundaryFor(host, file);
	handleUncaught(error => {
		const isOnStack = error instanceof Error && error.stack?.includes(file) === true;
		const isOwn = runningPlugin.getStore() === boundary || isOnStack;
		if (isOwn) {
			boundary.report(error);
		}

		return isOwn;
	});
	await boundary.call(async () => {
		const plugin = await defaultExportOf(file);
		if (typeof plugin !== 'function') {
			throw new UserError('its default export is no function.');
		}

		await (plugin as Plugin)(createPluginApi(host, boundary));
	});
	plugins.add(file);
	return {file, isNew: true};
}
