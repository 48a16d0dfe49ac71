// Fills the finder with the program's files, its symbols and the commands, and says what choosing one does.
import {setImmediate} from 'node:timers/promises';
import {mainName, type CommandDescription} from '../commands/description.js';
import type {Session} from '../session/api.js';
import {relativePath} from '../sources/paths.js';
import type {Definition} from '../sources/symbol-index.js';
import {fullNameOf} from '../sources/symbols.js';
import {emptyEditor} from '../store/editor.js';
import {find, type FinderItem} from '../store/finder.js';
import type {OverlayOf, State} from '../store/state.js';
import type {Store} from '../store/store.js';
import {within} from '../support/async.js';
import {act, focus, type Effect} from './effects.js';

/** Keys that were typed ahead wait this long for the symbols. In a large project the rest come as they are read. */
const symbolPatience = 600;
const batchTime = 100;

function symbolItem(definition: Definition): FinderItem {
	const {file, start: {line}} = definition;
	return {
		kind: 'symbol', label: fullNameOf(definition), note: `${relativePath(file)}:${line}`, file, line,
	};
}

/** Adds symbols in batches, for as long as the finder that opened with `firstItem` is still open. */
async function addSymbols({symbols}: Session, store: Store, firstItem: FinderItem | undefined): Promise<void> {
	let items: FinderItem[] = [];
	let due = performance.now() + batchTime;
	const flush = (): void => {
		store.dispatch({type: 'found', items});
		items = [];
		due = performance.now() + batchTime;
	};

	for await (const definitions of symbols.all()) {
		const {overlay} = store.state;
		if (overlay?.kind !== 'finder' || overlay.items[0] !== firstItem) {
			return;
		}

		items.push(...definitions.map(definition => symbolItem(definition)));
		if (performance.now() > due) {
			flush();
		}

		await setImmediate();
	}

	flush();
}

function commandItems(command: CommandDescription): FinderItem[] {
	const itemFor = (words: string, usage: string, note: string): FinderItem => ({
		kind: 'command',
		label: `${mainName(command)} ${words}`.trim(),
		note,
		isWhole: usage === '' || usage.startsWith('['),
	});
	const subcommands = Object.entries(command.subcommands ?? {}).map(([text, note]) => {
		// A subcommand is written as its words in lower case, and then its arguments.
		const [, words = '', usage = ''] = /^((?:[a-z\-]+(?: |$))+)(.*)$/v.exec(text) ?? [];
		return itemFor(words.trim(), usage, note);
	});
	return [itemFor('', command.usage, command.summary), ...subcommands];
}

export async function openFinder(
	session: Session,
	store: Store,
	commands: readonly CommandDescription[],
): Promise<void> {
	const items: FinderItem[] = [
		...session.sources.files().map((file): FinderItem => ({kind: 'file', file, label: relativePath(file)})),
		...commands.flatMap(command => commandItems(command)),
	];
	store.dispatch({
		type: 'overlay',
		overlay: {
			kind: 'finder', editor: emptyEditor, items, index: 0,
		},
	});
	await within(symbolPatience, addSymbols(session, store, items[0]));
}

/** What Enter does in the finder. A command that needs arguments is begun in the console. */
export function chooseFound({text}: State, {editor: {text: query}, items, index}: OverlayOf<'finder'>): Effect[] {
	const {found, line} = find(query, items);
	const item = found[index];
	const accept = act({type: 'accept'});
	if (item?.kind === 'command') {
		// It is safe to run one at once: those that do more without arguments, such as `delete`, ask first.
		return item.isWhole
			? [accept, {kind: 'input', text: item.label}]
			: [accept, focus('console'), act({type: 'input', action: {kind: 'set', text: `${item.label} `}})];
	}

	const file = query.startsWith(':') ? text?.file : item?.file;
	return file ? [accept, {kind: 'show', file, line: line ?? item?.line}, focus('source')] : [];
}
