// From a LOCATION, or the name of a function, to a place in the source.
import path from 'node:path';
import type {Session} from '../session/api.js';
import {
	isAlive, type BreakpointRequest, type LiveFunction, type Place,
} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import type {Definition} from '../sources/symbol-index.js';
import {fullNameOf} from '../sources/symbols.js';
import {UserError} from '../support/errors.js';
import {loggedAs} from '../support/log.js';
import {evaluate} from './evaluation.js';
import {location, type LocationText} from './grammar.js';
import type {Listing} from './listing.js';

/** The listing knows the current line, which a location may count from. */
type Lookup = {session: Session; listing: Listing};

/** A function as the source has it, as the program has it, or both. */
export type FoundFunction = {definition?: Definition; live?: LiveFunction};

async function peekFunction(session: Session, code: string): Promise<LiveFunction | undefined> {
	const value = await session.console.peek(code);
	return value.asFunction();
}

/** `Cart.total` and `Cart#total` are tried as a method of the instances first, and then as a static one. */
async function liveNamed(session: Session, name: string): Promise<LiveFunction | undefined> {
	if (!isAlive(session.state)) {
		return undefined;
	}

	const dotted = name.replace(/(?<=[^.])#/v, '.');
	const asMethod = dotted.replace(/\.(?=[\w$]+$)/v, '.prototype.');
	const attempts = [...new Set([asMethod, dotted])]
		.map(async code => peekFunction(session, code).catch(loggedAs('looking for a function in scope')));
	const found = await Promise.all(attempts);
	return found.find(Boolean);
}

async function withDefinition({symbols}: Session, live: LiveFunction): Promise<FoundFunction> {
	const definition = live.location ? await symbols.around(live.location, live.isClass) : undefined;
	return {live, definition};
}

/** A function of the user's that is in scope comes first, then one that their source defines, then any in scope. */
async function findFunction(session: Session, name: string, file?: string): Promise<FoundFunction> {
	const {symbols, sources} = session;
	const live = file ? undefined : await liveNamed(session, name);
	if (live) {
		const isOwn = live.location && sources.owners.isProject(live.location.file);
		const namesakes = isOwn ? [] : await symbols.named(name);
		if (namesakes.length === 0) {
			return withDefinition(session, live);
		}
	}

	return {definition: await symbols.one(name, file)};
}

/** FN is a LOCATION's kind of name, which needs no running program, or any expression that gives a function. */
export async function functionOf(session: Session, text: string): Promise<FoundFunction> {
	const {file, name} = location(text, false) ?? {};
	if (name !== undefined) {
		return findFunction(session, name, file && session.sources.named(file));
	}

	const value = await evaluate(session, text);
	const live = await value.asFunction();
	if (!live) {
		throw new UserError(`${text} is no function.`);
	}

	return withDefinition(session, live);
}

export function signatureOf({definition, live}: FoundFunction): string {
	return definition?.signature ?? /^.*?(?=\s*(?:\{|=>|$))/sv.exec(live!.source)![0];
}

/** The line where a function begins. Native code has none. */
export function placeOf({definition, live}: FoundFunction): Place | undefined {
	if (definition) {
		return {file: definition.file, line: definition.start.line};
	}

	const place = live?.location;
	return place && {file: place.file, line: place.line, column: place.column};
}

/** The first thing that a function runs. */
async function entryOf(session: Session, name: string, file: string | undefined): Promise<BreakpointRequest> {
	const {sources} = session;
	const {definition, live} = await findFunction(session, name, file);
	if (definition && (path.isAbsolute(definition.file) || sources.typed.has(definition.file))) {
		if (!definition.entry) {
			throw new UserError(`The class ${name} has no constructor to stop in. Name one of its methods.`);
		}

		return {
			file: definition.file,
			...definition.entry,
			symbol: fullNameOf(definition) || undefined,
			text: await sources.text(definition.file),
		};
	}

	if (!live?.location) {
		throw new UserError(`${name} is native code, which has no place to stop.`);
	}

	return {
		file: live.location.file, line: live.location.line, symbol: name, call: live,
	};
}

/** A bare line number is in the file of the selected frame, or else in the script. No location is the current line. */
export async function resolveLocation(lookup: Lookup, text: LocationText = {}): Promise<BreakpointRequest> {
	const {session, listing: {here}} = lookup;
	const {line, name, offset = 0} = text;
	const file = text.file === undefined ? undefined : session.sources.named(text.file);
	const column = text.column && text.column - 1;
	if (name !== undefined) {
		return entryOf(session, name, file);
	}

	if (file) {
		if (line === undefined) {
			throw new UserError(`Name a line or a function too, as in ${shortPath(file)}:1.`);
		}

		// With its file's name, a line is one of the newest text, as an editor has it.
		return {file, line, column};
	}

	if (!here) {
		throw new UserError(`There is no current file. Use FILE:${line ?? 'LINE'}.`);
	}

	// A bare line is one of the text in view.
	return {
		file: here.file, line: line ?? here.line + offset, column, text: await session.sources.text(here.file),
	};
}

/** A place to look at, rather than to stop at: a function is at its first line, and a file at its top. */
export async function resolveView(lookup: Lookup, text: LocationText): Promise<Place> {
	const {session} = lookup;
	const {file, name} = text;
	if (name === undefined) {
		return resolveLocation(lookup, {line: file ? 1 : undefined, ...text});
	}

	const place = placeOf(await findFunction(session, name, file && session.sources.named(file)));
	if (!place) {
		throw new UserError(`${name} is native code, which has no source.`);
	}

	return place;
}
