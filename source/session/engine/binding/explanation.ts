// Says where a breakpoint has bound, or else what was seen that bears on why it has not.
import fs from 'node:fs';
import path from 'node:path';
import {shortPath, packageName, relativePath} from '../../../sources/paths.js';
import type {Load, Sources} from '../../../sources/sources.js';
import {plural} from '../../../support/text.js';
import type {Threads} from '../../run/threads.js';
import {placeText} from '../../model.js';
import {goalId, type Binding, type Intent} from '../../intent/intent.js';

export type Evidence = {
	sources: Sources;
	/** Absent until the program is started. */
	threads?: Threads;
	isOver: boolean;
};

const mostListed = 3;

const stemOf = (file: string): string => path.basename(file).replace(/\.[^.]*$/v, '');

function listOf(items: string[]): string {
	const rest = items.length > mostListed ? ` and ${items.length - mostListed} more` : '';
	return items.slice(0, mostListed).join(', ') + rest;
}

function whereOf({file, text: newest}: Intent, {text, line, generated}: Omit<Binding, 'client'>): string {
	const compiled = generated ? `, compiled to ${placeText(generated)}:${(generated.column ?? 0) + 1}` : '';
	return `${placeText({file, line})}${text === newest ? '' : ' of another version'}${compiled}`;
}

function threadOf({client}: Binding, {threads}: Evidence): string {
	const {id, identity} = threads?.all.find(thread => thread.access.client === client) ?? {};
	return identity ? `${id ? `thread ${id}` : identity.title} (pid ${identity.pid})` : 'a thread that is ending';
}

function bindingsOf(intent: Intent, evidence: Evidence): string[] {
	const threadsByPlace = new Map<string, string[]>();
	for (const binding of intent.bindings) {
		const where = whereOf(intent, binding);
		threadsByPlace.set(where, [...threadsByPlace.get(where) ?? [], threadOf(binding, evidence)]);
	}

	const {ended} = intent;
	return [
		...[...threadsByPlace].map(([where, threads]) => `Bound at ${where}, in ${listOf(threads)}.`),
		...(ended ? [`It was bound at ${whereOf(intent, ended.last)}, in ${plural(ended.threads, 'thread')} that ${ended.threads > 1 ? 'have' : 'has'} ended.`] : []),
	];
}

/** How many names at their ends two paths share. */
function sharedEnd(a: string, b: string): number {
	const [first, second] = [a.split(path.sep).toReversed(), b.split(path.sep).toReversed()];
	const differs = first.findIndex((part, index) => part !== second[index]);
	return differs === -1 ? first.length - 1 : differs;
}

/** The `--map` that takes one path to the other. It maps no more of the path here than the working folder. */
function mapBetween(there: string, here: string): string {
	const inProject = relativePath(here) === here ? Number.POSITIVE_INFINITY : relativePath(here).split(path.sep).length;
	const depth = Math.min(sharedEnd(there, here), inProject);
	const folderOf = (file: string): string => file.split(path.sep).slice(0, -depth).join(path.sep) || path.sep;
	const text = `${folderOf(there)}=${relativePath(folderOf(here)) || '.'}`;
	return `--map ${/^[\w@%+=:,.\/\-]+$/v.test(text) ? text : JSON.stringify(text)}`;
}

/** A file of the same name that was loaded from another path, or that a map puts there. */
function otherPath(file: string, loads: Array<[string, Load]>, sources: Sources): string | undefined {
	const namesakes = loads.filter(([other]) => path.isAbsolute(other) && path.basename(other) === path.basename(file));
	const candidates = namesakes.filter(([other]) => sources.owners.of(other) === 'own').toSorted(([a], [b]) => sharedEnd(b, file) - sharedEnd(a, file));
	// One that is on this disk, with another text, is simply another file.
	const isAlike = (other: string): boolean => !fs.existsSync(other) || sources.versions.onDisk(other)?.text.text === sources.versions.onDisk(file)?.text.text;
	const [other, load] = candidates.find(([name]) => isAlike(name)) ?? [];
	if (!other || !load) {
		return undefined;
	}

	const seen = load.script === other ? `The program loaded ${shortPath(other)}` : `The source map of ${shortPath(load.script)} names ${other}`;
	return `${seen}, which is another path. If that is this file, start tdbg with ${mapBetween(sources.remoteOf(other), file)}`;
}

/** A script that may have been compiled from the file, and whose map tdbg has not read. */
function missingMap(file: string, loads: Array<[string, Load]>, sources: Sources): string | undefined {
	const scripts = loads.filter(([other, load]) => load.script === other && sources.owners.of(other) !== 'internal');
	const isNamed = (other: string): boolean => stemOf(other.replace(/\?.*/sv, '')) === stemOf(file);
	const named = scripts.filter(([other]) => isNamed(other));
	const fault = named.map(([other]) => sources.mapFaults.get(other)).find(Boolean);
	const [unmapped] = named.find(([other, {hasMap}]) => !hasMap && sources.owners.isProject(other) && mayBeBuilt(other, file)) ?? [];
	const [library] = named.find(([other, {hasMap}]) => hasMap && !sources.owners.isProject(other) && sources.owners.of(file) !== 'own') ?? [];
	if (fault ?? unmapped) {
		return fault ? `${fault}.` : `${shortPath(unmapped!)} was loaded, but has no source map. If it is made from this file, build it with one.`;
	}

	return library && `${shortPath(library)} is a library's, whose map is not read. Use "unskip ${packageName(library)}" before it loads.`;
}

/** Two files of one name may both be sources. */
function mayBeBuilt(script: string, file: string): boolean {
	return path.extname(script) !== path.extname(file) || isInOutput(script);
}

const isInOutput = (file: string): boolean => /(?:^|\/)(?:dist|build|out|lib|output)\/|\bbundle\b/v.test(relativePath(file));

/** What was seen, the likeliest cause first. */
function causesOf(intent: Intent, {sources, threads, isOver}: Evidence): string[] {
	const {file, line, refusal} = intent;
	if (refusal) {
		return [`${placeText(intent)} ${refusal}.`];
	}

	if (!threads?.everConnected) {
		return [threads ? 'No Node process has connected to tdbg.' : 'The program has not started.'];
	}

	const name = shortPath(file);
	if (intent.isUnloadedLine) {
		return [`The version of ${name} that the program loaded lacks line ${line}. Build it, or have it loaded, again.`];
	}

	const fault = sources.mapFaults.get(file);
	if (fault ?? sources.isLoaded(file)) {
		return [`${fault ?? `${name} was loaded, but no thread has had a place to stop at line ${line} since the breakpoint was set`}.`];
	}

	const loads = [...sources.loads];
	const builds = loads.filter(([other, {script, hasMap}]) => script === other && !hasMap && sources.owners.of(other) === 'own' && isInOutput(other));
	const clue = otherPath(file, loads, sources) ?? missingMap(file, loads, sources);
	const general = [
		...[...sources.mapFaults.values()].slice(0, mostListed).map(fault => `${fault}.`),
		...(builds.length > 0 ? [`It may be inside ${listOf(builds.map(([other]) => shortPath(other)))}, which came with no source map.`] : []),
	];
	return [`${name} ${isOver ? 'was never loaded' : 'has not been loaded'}.`, ...(clue ? [clue] : general)];
}

const hasBound = ({bindings, ended}: Intent): boolean => bindings.length > 0 || ended !== undefined;

function stateOf(intent: Intent, evidence: Evidence): string[] {
	if (intent.watch) {
		return ['It has no place: it is tested as the program runs.'];
	}

	if (!intent.enabled) {
		return [`It is disabled, and so in no thread. "enable ${intent.id}" turns it on.`];
	}

	if (!hasBound(intent) || intent.refusal) {
		return ['Not bound.', ...causesOf(intent, evidence)];
	}

	if (intent.bindings.length === 0 && !evidence.isOver) {
		return ['Not bound in any living thread: none has loaded its code.', ...bindingsOf(intent, evidence)];
	}

	const isFiltered = intent.condition !== undefined && intent.hits === 0;
	const unreached = isFiltered ? 'It has not been reached with its condition true.' : 'It has not been reached since it was set.';
	return [...bindingsOf(intent, evidence), ...(intent.hits === 0 ? [unreached] : [])];
}

/** Sentences about one breakpoint. */
export function explain(intent: Intent, evidence: Evidence): string[] {
	const {file} = intent;
	const isGone = evidence.sources.versions.wasOnDisk(file) && !fs.existsSync(file);
	return [...stateOf(intent, evidence), ...(isGone ? [`${shortPath(file)} no longer exists.`] : [])];
}

/** For the end of a run: one notice for all the breakpoints that never bound, if there are any. */
export function neverBound(intents: readonly Intent[], evidence: Evidence): string | undefined {
	const unbound = intents.filter(intent => intent.enabled && intent.id !== goalId && !intent.watch && !hasBound(intent));
	const [first, second] = unbound;
	if (!first) {
		return undefined;
	}

	return second
		? `Breakpoints ${listOf(unbound.map(({id}) => String(id)))} never bound. "info breakpoints ${first.id}" says why.`
		: `Breakpoint ${first.id} at ${placeText(first)} never bound. ${causesOf(first, evidence).join(' ')}`;
}
