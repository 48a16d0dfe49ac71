// From a LOCATION, or the name of a function, to a place in the source.
import path from 'node:path';
import {isAlive, type BreakpointRequest, type LiveFunction} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import type {Definition} from '../sources/symbol-index.js';
import {fullNameOf} from '../sources/symbols.js';
import {UserError} from '../support/errors.js';
import type {Context} from './command.js';
import type {LocationText} from './grammar.js';

type Lookup = Pick<Context, 'session' | 'listing'>;

/** A function as the source has it, as the program has it, or both. */
export type Found = {definition?: Definition; live?: LiveFunction};

async function liveNamed({session}: Lookup, name: string): Promise<LiveFunction | undefined> {
	const plain = name.replace(/(?<=[^.])#/v, '.');
	const asMethod = plain.replace(/\.(?=[\w$]+$)/v, '.prototype.');
	const candidates = isAlive(session.state) ? [...new Set([asMethod, plain])] : [];
	const found = await Promise.all(candidates.map(async code => session.console.peek(code).then(async value => value.asFunction()).catch(() => undefined)));
	return found.find(Boolean);
}

export async function withDefinition({session}: Lookup, live: LiveFunction | undefined): Promise<Found> {
	return {live, definition: live?.location && await session.symbols.around(live.location, live.isClass)};
}

/** A function of the user's that is in scope comes first, then one that their source defines, then any other that is in scope. */
export async function findFunction(context: Lookup, name: string, file?: string): Promise<Found> {
	const {symbols, sources} = context.session;
	const live = file ? undefined : await liveNamed(context, name);
	const isOwn = live?.location && sources.owners.isProject(live.location.file);
	const defined = live && !isOwn ? await symbols.named(name) : [];
	return live && defined.length === 0 ? withDefinition(context, live) : {definition: await symbols.one(name, file)};
}

/** The first thing that a function runs. */
async function entryOf(context: Lookup, name: string, file: string | undefined): Promise<BreakpointRequest> {
	const {definition, live} = await findFunction(context, name, file);
	if (definition && (path.isAbsolute(definition.file) || context.session.sources.typed.has(definition.file))) {
		if (!definition.entry) {
			throw new UserError(`The class ${name} has no constructor to stop in. Name one of its methods.`);
		}

		return {
			file: definition.file, ...definition.entry, symbol: fullNameOf(definition) || undefined, text: await context.session.sources.text(definition.file),
		};
	}

	if (!live?.location) {
		throw new UserError(`${name} is native code, which has no place to stop.`);
	}

	return {
		file: live.location.file, line: live.location.line, symbol: name, call: live,
	};
}

/** A bare line number is in the file of the selected frame, or else in the script. No location at all is the current line. */
export async function resolveLocation(context: Lookup, {file, line, column, name, offset = 0}: LocationText = {}): Promise<BreakpointRequest> {
	const {session, listing: {here}} = context;
	const named = file === undefined ? undefined : session.sources.named(file);
	if (name !== undefined) {
		return entryOf(context, name, named);
	}

	if (named && line === undefined) {
		throw new UserError(`Name a line or a function too, as in ${shortPath(named)}:1.`);
	}

	if (!named && !here) {
		throw new UserError(`There is no current file. Use FILE:${line ?? 'LINE'}.`);
	}

	const place = {file: named ?? here!.file, line: line ?? here!.line + offset, column: column && column - 1};
	// A bare line is one of the text in view. With its file's name it is one of the newest text, as an editor has it.
	return named ? place : {...place, text: await session.sources.text(place.file)};
}

/** A place to look at, rather than to stop at: a function is at its first line, and a file at its top. */
export async function resolveView(context: Lookup, text: LocationText): Promise<{file: string; line: number}> {
	const {file, name} = text;
	if (name === undefined) {
		return resolveLocation(context, {line: file ? 1 : undefined, ...text});
	}

	const {definition, live} = await findFunction(context, name, file && context.session.sources.named(file));
	const place = definition ? {file: definition.file, line: definition.start.line} : live?.location;
	if (!place) {
		throw new UserError(`${name} is native code, which has no source.`);
	}

	return place;
}
