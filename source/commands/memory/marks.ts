import type {Session} from '../../session/api.js';
import {placeText, traitsOf, type LastingBreakpoint} from '../../session/model.js';
import {messageOf} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import type {SavedBreakpoint, SavedDisplay, SavedMarks} from './formats.js';
import type {StateFile} from './state-file.js';

const contextLines = 100;
const longestContextLine = 200;

const breakpointKey = (saved: SavedBreakpoint): string => JSON.stringify([saved.file, saved.line, saved.column, traitsOf(saved)]);
const displayKey = ({expression}: SavedDisplay): string => expression;

function savedFrom(breakpoint: LastingBreakpoint): SavedBreakpoint {
	const {file, line, column, enabled, text} = breakpoint;
	const first = Math.max(1, line - contextLines);
	const lines = text.lines.slice(first - 1, line + contextLines).map(content => content.trim().slice(0, longestContextLine));
	return {
		...traitsOf(breakpoint), file, line, column, enabled, context: {first, text: lines.join('\n')},
	};
}

/** Applies to the stored list only what this run has changed since `before`. */
function merged<Item>(stored: Item[], before: Item[], now: Item[], keyOf: (item: Item) => string): Item[] {
	const known = new Set(before.map(item => JSON.stringify(item)));
	const kept = new Set(now.map(item => keyOf(item)));
	const items = new Map(stored.map(item => [keyOf(item), item]));
	for (const key of before.map(item => keyOf(item)).filter(candidate => !kept.has(candidate))) {
		items.delete(key);
	}

	for (const item of now.filter(candidate => !known.has(JSON.stringify(candidate)))) {
		items.set(keyOf(item), item);
	}

	// One that has moved keeps its number.
	return [...new Set([...kept, ...items.keys()])].flatMap(key => items.get(key) ?? []);
}

/** Restores and saves a project's breakpoints and displays. */
export class Marks {
	/** Those that init files make at each start, which are therefore not saved. */
	readonly #given: {breakpoints: Set<number>; displays: Set<number>};
	/** What this run has in the file, as far as it knows. */
	#saved: SavedMarks = {breakpoints: [], displays: []};

	constructor(private readonly session: Session, private readonly stateFile: StateFile<SavedMarks>) {
		const idsOf = (list: Array<{id: number}>): Set<number> => new Set(list.map(({id}) => id));
		this.#given = {breakpoints: idsOf(session.breakpoints.list()), displays: idsOf(session.displays.list())};
	}

	/** One that cannot be restored, as when its file is on another branch, stays in the file. */
	async restore(tell: (text: string) => void): Promise<void> {
		const {displays} = this.session;
		const stored = this.stateFile.read();
		for (const saved of stored.breakpoints) {
			try {
				// eslint-disable-next-line no-await-in-loop -- breakpoints are numbered in order
				await this.#restoreBreakpoint(saved, tell);
				this.#saved.breakpoints.push(saved);
			} catch (error) {
				tell(`The saved breakpoint at ${placeText(saved)} is left out. ${messageOf(error)}`);
			}
		}

		for (const saved of stored.displays) {
			try {
				displays.enable([displays.add(saved.expression).id], saved.enabled);
				this.#saved.displays.push(saved);
			} catch (error) {
				tell(`The saved watch ${saved.expression} is left out. ${messageOf(error)}`);
			}
		}

		const counts = [[this.#saved.breakpoints.length, 'breakpoint'], [this.#saved.displays.length, 'display']] as const;
		const restored = counts.filter(([count]) => count > 0).map(([count, noun]) => plural(count, noun)).join(' and ');
		if (restored) {
			tell(`Restored ${restored}.`);
		}
	}

	save(): void {
		const {breakpoints, displays} = this.session;
		const before = this.#saved;
		const now: SavedMarks = {
			breakpoints: breakpoints.listLasting().filter(({id, temporary}) => !temporary && !this.#given.breakpoints.has(id)).map(breakpoint => savedFrom(breakpoint)),
			displays: displays.list().filter(({id}) => !this.#given.displays.has(id)).map(({expression, enabled}) => ({expression, enabled})),
		};
		if (JSON.stringify(now) !== JSON.stringify(before)) {
			this.#saved = now;
			this.stateFile.update(stored => ({
				breakpoints: merged(stored.breakpoints, before.breakpoints, now.breakpoints, breakpointKey),
				displays: merged(stored.displays, before.displays, now.displays, displayKey),
			}));
		}
	}

	async #restoreBreakpoint(saved: SavedBreakpoint, tell: (text: string) => void): Promise<void> {
		const {breakpoints, sources} = this.session;
		const {file, line, column, enabled, context: {first, text}} = saved;
		const now = await sources.newest(file);
		const {lines} = now;
		const around = text.split('\n');
		const isUnchanged = around.every((content, index) => lines[first - 1 + index]?.trim().slice(0, longestContextLine) === content);
		const restored = await breakpoints.add({
			...traitsOf(saved), file, line, column, enabled, ...(isUnchanged ? {} : breakpoints.follow(saved, {lines: around, line: line - first + 1}, now)),
		});
		if (!isUnchanged && !restored.symbol && lines[restored.line - 1]?.trim().slice(0, longestContextLine) !== around[line - first]) {
			tell(`The line of breakpoint ${restored.id} has changed or gone. It is now at ${placeText(restored)}.`);
		}
	}
}
