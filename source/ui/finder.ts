import {setImmediate} from 'node:timers/promises';
import {mainName, type Command} from '../commands/command.js';
import type {Session} from '../session/api.js';
import {relativePath} from '../sources/paths.js';
import {fullNameOf} from '../sources/symbols.js';
import type {FinderItem} from '../store/finder.js';
import type {Store} from '../store/store.js';
import {within} from '../support/async.js';

/** Keys that were typed ahead wait this long for the symbols. In a large project the rest come as they are read. */
const symbolPatience = 600;
const batchTime = 100;

async function addSymbols({symbols}: Session, store: Store, opened: FinderItem[]): Promise<void> {
	let items: FinderItem[] = [];
	let due = performance.now() + batchTime;
	const flush = (): void => {
		store.dispatch({type: 'found', items});
		items = [];
		due = performance.now() + batchTime;
	};

	for await (const definitions of symbols.all()) {
		const {overlay} = store.state;
		if (overlay?.kind !== 'finder' || overlay.items[0] !== opened[0]) {
			return;
		}

		items.push(...definitions.map((definition): FinderItem => ({
			kind: 'symbol', label: fullNameOf(definition), note: `${relativePath(definition.file)}:${definition.start.line}`, file: definition.file, line: definition.start.line,
		})));
		if (performance.now() > due) {
			flush();
		}

		await setImmediate();
	}

	flush();
}

function itemsOf(command: Command): FinderItem[] {
	const itemFor = (words: string, usage: string, note: string): FinderItem => ({
		kind: 'command', label: `${mainName(command)} ${words}`.trim(), note, isWhole: /^(?:\[|$)/v.test(usage),
	});
	return [
		itemFor('', command.usage, command.summary),
		...Object.entries(command.subcommands ?? {}).map(([text, note]) => {
			const [, words = '', usage = ''] = /^((?:[a-z\-]+(?: |$))+)(.*)$/v.exec(text) ?? [];
			return itemFor(words.trim(), usage, note);
		}),
	];
}

/** Opens the finder on the program's files, its symbols and the commands. */
export async function openFinder(session: Session, store: Store, commands: readonly Command[]): Promise<void> {
	const items: FinderItem[] = [
		...session.sources.files().map((file): FinderItem => ({kind: 'file', file, label: relativePath(file)})),
		...commands.flatMap(command => itemsOf(command)),
	];
	store.dispatch({
		type: 'overlay', overlay: {
			kind: 'finder', query: '', items, index: 0,
		},
	});
	await within(symbolPatience, addSymbols(session, store, items));
}
