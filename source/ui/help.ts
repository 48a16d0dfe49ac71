// The rows of the help screen, made from the records of the keys and of the commands.
import {commandIndex} from '../commands/records/help.js';
import type {Customizations} from '../commands/customizations.js';
import type {OverlayOf} from '../store/state.js';
import {inputKeyRecords, keyLabel} from '../terminal/input-keys.js';
import {
	fit, span, type Span, type Strip,
} from '../terminal/spans.js';
import type {Theme} from '../terminal/theme.js';
import {keyRecords} from './keys.js';

type Content = Pick<OverlayOf<'help'>, 'commands' | 'bindings'>;

type KeyHelp = {keys: string[]; help: string; group: string};

const keyColumn = 25;
/** From this width on, keys and commands stand side by side. */
const twoColumns = 170;
const widestKeys = 100;

/** A key that the user has bound is listed with their own, and not where it was. */
function keyHelps(bindings: Content['bindings']): KeyHelp[] {
	const bound = new Set(bindings.map(([key]) => key));
	const builtIn = keyRecords.map(record => ({...record, keys: record.keys.filter(key => !bound.has(key))}));
	return [
		...builtIn.filter(({keys}) => keys.length > 0),
		...inputKeyRecords.map(({keys, help}) => ({keys: keys.slice(0, 2), help, group: 'In the console'})),
		...bindings.map(([key, help]) => ({keys: [key], help, group: 'Your own'})),
	];
}

function keyRow({keys, help}: KeyHelp): Span[] {
	const labels = keys.map(name => keyLabel(name));
	const text = labels.length > 4 ? `${labels[0]}-${labels.at(-1)}` : labels.join(' ');
	return [span(`   ${text} `.padEnd(keyColumn), 'key'), span(help)];
}

function keyRows(bindings: Content['bindings']): Span[][] {
	const helps = keyHelps(bindings);
	const groups = new Set(helps.map(({group}) => group));
	return [...groups].flatMap(group => [
		[span(` ${group}`, 'strong')],
		...helps.filter(help => help.group === group).map(help => keyRow(help)),
	]);
}

function commandRows(commands: Content['commands'], columns: number): Span[][] {
	const lines = commandIndex(commands, columns - 2);
	return [
		[span(' Commands for the console (:). Other input is JavaScript.', 'accent')],
		...lines.map(({text, style}) => [span(` ${text}`, style === 'heading' ? 'strong' : undefined)]),
	];
}

export function helpStrips({commands, bindings}: Content, columns: number, theme: Theme): Strip[] {
	const keys = keyRows(bindings);
	if (columns < twoColumns) {
		return [...keys, [], ...commandRows(commands, columns)].map(spans => ({spans}));
	}

	const half = Math.min(widestKeys, Math.floor(columns / 2));
	const right = commandRows(commands, columns - half);
	return Array.from({length: Math.max(keys.length, right.length)}, (_, row) => ({
		spans: [...fit(keys[row] ?? [], half, theme), ...right[row] ?? []],
	}));
}

export function helpOverlay(setup: Customizations, columns: number, theme: Theme): OverlayOf<'help'> {
	const commands = setup.commands.map(({names, group, usage, summary}) => ({
		names, group, usage, summary,
	}));
	const content = {commands, bindings: [...setup.bindings]};
	return {
		...content, kind: 'help', top: 0, length: helpStrips(content, columns, theme).length,
	};
}
