import {AsyncLocalStorage} from 'node:async_hooks';
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {realPath, relativePath} from '../../sources/paths.js';
import {messageOf, UserError} from '../../support/errors.js';
import {forgive} from '../../support/lifetime.js';
import type {Context} from '../command.js';
import {errorLine} from '../report.js';
import type {Plugin} from './api.js';
import {facadeFor, type Enter} from './facade.js';

/** The bundle runs as a plain script, which cannot import. Its loader lends it this. */
declare const importModule: (url: string) => Promise<{default?: unknown}>;

/** Follows a plugin's code into its timers and promises, so that what it throws there is known to be its own. */
const running = new AsyncLocalStorage<(error: unknown) => void>();

function failure(file: string, error: unknown): UserError {
	const stack = error instanceof Error ? error.stack ?? '' : '';
	const line = stack.split(path.basename(file)).slice(1).map(after => /^(?:\?[^:]*)?:(\d+)/v.exec(after)?.[1]).find(Boolean);
	return error instanceof UserError && error.message.startsWith('Plugin ')
		? error
		: new UserError(`Plugin ${path.basename(file)}${line && !(error instanceof UserError) ? `:${line}` : ''}: ${messageOf(error)}`);
}

async function defaultExportOf(file: string): Promise<unknown> {
	const url = pathToFileURL(file).href;
	const {tsImport} = /\.[cm]?ts$/v.test(file) ? await importModule('tsx/esm/api') as {tsImport?: (url: string, parent: string) => ReturnType<typeof importModule>} : {};
	const {default: exported} = await (tsImport ? tsImport(url, import.meta.url) : importModule(url));
	// A compiler to CommonJS puts the default export one level down.
	return typeof exported === 'function' ? exported : (exported as {default?: unknown} | undefined)?.default;
}

export async function loadPlugin(context: Context, name: string): Promise<void> {
	const {setup, print} = context;
	const file = realPath(name);
	if (!file || !fs.statSync(file).isFile()) {
		throw new UserError(`Cannot load the plugin ${relativePath(name)}: ${file ? 'it is a folder' : 'no such file'}.`);
	}

	if (setup.plugins.has(file)) {
		return;
	}

	const report = (error: unknown): void => {
		context.aside().print(errorLine(error instanceof UserError ? error.message : failure(file, error).message).text, 'error');
	};

	const enter: Enter = async (task): Promise<Awaited<ReturnType<typeof task>>> => {
		try {
			const value: unknown = await context.session.console.evaluations.interruptibly(async () => running.run(report, task));
			return value as Awaited<ReturnType<typeof task>>;
		} catch (error) {
			throw failure(file, error);
		}
	};

	forgive(error => {
		const isOwn = running.getStore() === report || (error instanceof Error && error.stack?.includes(file) === true);
		if (isOwn) {
			report(error);
		}

		return isOwn;
	});
	await enter(async () => {
		const plugin = await defaultExportOf(file);
		if (typeof plugin !== 'function') {
			throw new UserError('its default export is no function.');
		}

		await (plugin as Plugin)(facadeFor(context, enter, report));
	});
	setup.plugins.add(file);
	print(`Loaded the plugin ${relativePath(file)}`, 'note');
}
