// When a breakpoint's file has not been loaded, looks among the scripts that have for a sign that it is running all
// the same: under another path, or compiled with no source map that tdbg could read.
import fs from 'node:fs';
import path from 'node:path';
import {packageName, relativePath, shortPath} from '../../../sources/paths.js';
import type {Load, Sources} from '../../../sources/sources.js';

/** A file that the program has loaded. Its `script` is the file itself, or the one whose source map names it. */
type LoadedFile = Load & {file: string};

const mostListed = 3;

export function listOf(items: string[]): string {
	const rest = items.length > mostListed ? ` and ${items.length - mostListed} more` : '';
	return items.slice(0, mostListed).join(', ') + rest;
}

/** A file's name, without its folder and its extension. */
const stemOf = (file: string): string => path.basename(file).replace(/\.[^.]*$/v, '');

const withoutQuery = (name: string): string => name.replace(/\?.*/sv, '');

const isBuildOutput = (file: string): boolean =>
	/(?:^|\/)(?:dist|build|out|lib|output)\/|\bbundle\b/v.test(relativePath(file));

/** Two files of one name and extension may both be sources, unless one lies where builds go. */
function mayBeBuiltFrom(script: string, file: string): boolean {
	return path.extname(script) !== path.extname(file) || isBuildOutput(script);
}

/** How many names at their ends two paths share. */
function sharedEnd(a: string, b: string): number {
	const first = a.split(path.sep).toReversed();
	const second = b.split(path.sep).toReversed();
	const firstDifference = first.findIndex((name, index) => name !== second[index]);
	return firstDifference === -1 ? first.length - 1 : firstDifference;
}

/** The `--map` that takes one path to the other. It maps no folder here that is above the working folder. */
function mapOptionBetween(there: string, here: string): string {
	const relative = relativePath(here);
	const depthInProject = relative === here ? Number.POSITIVE_INFINITY : relative.split(path.sep).length;
	const depth = Math.min(sharedEnd(there, here), depthInProject);
	const folderOf = (file: string): string => file.split(path.sep).slice(0, -depth).join(path.sep) || path.sep;
	const value = `${folderOf(there)}=${relativePath(folderOf(here)) || '.'}`;
	const needsNoQuotes = /^[\w@%+=:,.\/\-]+$/v.test(value);
	return `--map ${needsNoQuotes ? value : JSON.stringify(value)}`;
}

/** Tells of a file of the same name that was loaded from another path, or that a map puts there. */
function otherPathClue(file: string, loaded: LoadedFile[], sources: Sources): string | undefined {
	const textOnDisk = (name: string): string | undefined => sources.versions.onDisk(name)?.text.text;
	// One that is on this disk, with another text, is simply another file.
	const mayBeSame = (other: string): boolean => !fs.existsSync(other) || textOnDisk(other) === textOnDisk(file);
	const closest = loaded
		.filter(other => path.isAbsolute(other.file) && path.basename(other.file) === path.basename(file))
		.filter(other => sources.owners.of(other.file) === 'own')
		.toSorted((a, b) => sharedEnd(b.file, file) - sharedEnd(a.file, file))
		.find(other => mayBeSame(other.file));
	if (!closest) {
		return undefined;
	}

	const seen = closest.script === closest.file
		? `The program loaded ${shortPath(closest.file)}`
		: `The source map of ${shortPath(closest.script)} names ${closest.file}`;
	const option = mapOptionBetween(sources.remoteOf(closest.file), file);
	return `${seen}, which is another path. If that is this file, start tdbg with ${option}`;
}

/** Tells of a script that may have been compiled from the file, and whose map tdbg has not read. */
function missingMapClue(file: string, scripts: LoadedFile[], {owners, mapFaults}: Sources): string | undefined {
	const namesakes = scripts.filter(({script}) =>
		owners.of(script) !== 'internal' && stemOf(withoutQuery(script)) === stemOf(file));
	const fault = namesakes.map(({script}) => mapFaults.get(script)).find(Boolean);
	if (fault) {
		return `${fault}.`;
	}

	const unmapped = namesakes.find(({script, hasMap}) =>
		!hasMap && owners.isProject(script) && mayBeBuiltFrom(script, file));
	if (unmapped) {
		const advice = 'If it is made from this file, build it with one.';
		return `${shortPath(unmapped.script)} was loaded, but has no source map. ${advice}`;
	}

	const library = namesakes.find(({script, hasMap}) => hasMap && !owners.isProject(script));
	if (library && owners.of(file) !== 'own') {
		const advice = `Use "unskip ${packageName(library.script)}" before it loads.`;
		return `${shortPath(library.script)} is a library's, whose map is not read. ${advice}`;
	}

	return undefined;
}

/** Tells of the maps that could not be read and the builds that have none, since any of them may hide the file. */
function generalClues(scripts: LoadedFile[], {owners, mapFaults}: Sources): string[] {
	const clues = [...mapFaults.values()].slice(0, mostListed).map(fault => `${fault}.`);
	const builds = scripts.filter(({script, hasMap}) =>
		!hasMap && owners.of(script) === 'own' && isBuildOutput(script));
	if (builds.length > 0) {
		const names = listOf(builds.map(({script}) => shortPath(script)));
		clues.push(`It may be inside ${names}, which came with no source map.`);
	}

	return clues;
}

/** Sentences on where the code of a file that seems not to be loaded may be. */
export function cluesAbout(file: string, sources: Sources): string[] {
	const loaded = [...sources.loads].map(([name, load]) => ({...load, file: name}));
	const scripts = loaded.filter(other => other.script === other.file);
	const clue = otherPathClue(file, loaded, sources) ?? missingMapClue(file, scripts, sources);
	return clue ? [clue] : generalClues(scripts, sources);
}
