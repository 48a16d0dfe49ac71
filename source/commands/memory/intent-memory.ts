import type {Session} from '../../session/api.js';
import {placeText, traitsOf, type RestorableBreakpoint} from '../../session/model.js';
import {messageOf} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import type {SavedBreakpoint, SavedDisplay, SavedIntent} from './formats.js';
import type {StateFile} from './state-file.js';

const contextLines = 100;
const longestContextLine = 200;

const displayKey = ({expression}: SavedDisplay): string => expression;

function breakpointKey(saved: SavedBreakpoint): string {
	return JSON.stringify([saved.file, saved.line, saved.column, traitsOf(saved)]);
}

/** A line of source, as a breakpoint's context has it. */
const inSavedForm = (content: string | undefined): string | undefined => content?.trim().slice(0, longestContextLine);

function savedFrom(breakpoint: RestorableBreakpoint): SavedBreakpoint {
	const {file, line, column, enabled, text} = breakpoint;
	const first = Math.max(1, line - contextLines);
	const lines = text.lines.slice(first - 1, line + contextLines).map(content => inSavedForm(content));
	return {
		...traitsOf(breakpoint), file, line, column, enabled, context: {first, text: lines.join('\n')},
	};
}

/** Applies to the stored list only what this run has changed since `before`, as another tdbg may have saved too. */
function merged<Item>(stored: Item[], before: Item[], now: Item[], keyOf: (item: Item) => string): Item[] {
	const known = new Set(before.map(item => JSON.stringify(item)));
	const kept = new Set(now.map(item => keyOf(item)));
	const items = new Map(stored.map(item => [keyOf(item), item]));
	const removedKeys = before.map(item => keyOf(item)).filter(key => !kept.has(key));
	for (const key of removedKeys) {
		items.delete(key);
	}

	const changed = now.filter(item => !known.has(JSON.stringify(item)));
	for (const item of changed) {
		items.set(keyOf(item), item);
	}

	// This run's order comes first, so that a breakpoint which has moved keeps its number in the next run.
	return [...new Set([...kept, ...items.keys()])].flatMap(key => items.get(key) ?? []);
}

/** Restores and saves a project's breakpoints and displays. */
export class IntentMemory {
	/** Those that init files make at each start, which are therefore not saved. */
	readonly #given: {breakpoints: Set<number>; displays: Set<number>};
	/** What this run has in the file, as far as it knows. */
	#saved: SavedIntent = {breakpoints: [], displays: []};

	constructor(private readonly session: Session, private readonly stateFile: StateFile<SavedIntent>) {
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

		const counts = {breakpoint: this.#saved.breakpoints.length, display: this.#saved.displays.length};
		const phrases = Object.entries(counts)
			.filter(([, count]) => count > 0)
			.map(([noun, count]) => plural(count, noun));
		if (phrases.length > 0) {
			tell(`Restored ${phrases.join(' and ')}.`);
		}
	}

	save(): void {
		const {breakpoints, displays} = this.session;
		const before = this.#saved;
		const now: SavedIntent = {
			breakpoints: breakpoints.listRestorable()
				.filter(({id, temporary}) => !temporary && !this.#given.breakpoints.has(id))
				.map(breakpoint => savedFrom(breakpoint)),
			displays: displays.list()
				.filter(({id}) => !this.#given.displays.has(id))
				.map(({expression, enabled}) => ({expression, enabled})),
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
		const isUnchanged = around.every((content, index) => inSavedForm(lines[first - 1 + index]) === content);
		const moved = isUnchanged ? undefined : breakpoints.follow(saved, {lines: around, line: line - first + 1}, now);
		const restored = await breakpoints.add({
			...traitsOf(saved), file, line, column, enabled, ...moved,
		});
		const hasSameLine = inSavedForm(lines[restored.line - 1]) === around[line - first];
		if (!isUnchanged && !restored.symbol && !hasSameLine) {
			tell(`The line of breakpoint ${restored.id} has changed or gone. It is now at ${placeText(restored)}.`);
		}
	}
}
