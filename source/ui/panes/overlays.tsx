import {Box} from 'ink';
import type {ReactNode} from 'react';
import {commandIndex} from '../../commands/records/help.js';
import type {Setup} from '../../commands/setup.js';
import {find} from '../../store/finder.js';
import type {Piece} from '../../store/output.js';
import type {Overlay} from '../../store/state.js';
import {inputKeyRecords, keyLabel} from '../../terminal/input-keys.js';
import {keyRecords} from '../keys.js';
import {
	cut, drawable, fit, span, type Span, type Strip,
} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {lineSpans} from './console.js';
import {
	placeholder, Row, titleSpans, type View,
} from './pane.js';
import {QueryField} from './query.js';

const kindMarks = {file: ' ', symbol: '@', command: '>'};
const keyColumn = 25;
/** From this width on, keys and commands stand side by side. */
const twoColumns = 170;

type HelpOverlay = Extract<Overlay, {kind: 'help'}>;

function helpStrips({commands, bindings}: Pick<HelpOverlay, 'commands' | 'bindings'>, columns: number, theme: Theme): Strip[] {
	const records = [
		...keyRecords.map(record => ({...record, keys: record.keys.filter(key => !bindings.some(([bound]) => bound === key))})).filter(record => record.keys.length > 0),
		...inputKeyRecords.map(record => ({...record, keys: record.keys.slice(0, 2), group: 'In the console'})),
		...bindings.map(([key, help]) => ({keys: [key], help, group: 'Your own'})),
	];
	const keys = [...new Set(records.map(({group}) => group))].flatMap((group): Span[][] => [
		[span(` ${group}`, 'strong')],
		...records.filter(record => record.group === group).map(record => {
			const labels = record.keys.map(name => keyLabel(name));
			return [span(`   ${labels.length > 4 ? `${labels[0]}-${labels.at(-1)}` : labels.join(' ')} `.padEnd(keyColumn), 'key'), span(record.help)];
		}),
	]);
	const half = Math.min(100, Math.floor(columns / 2));
	const index = commandIndex(commands, (columns < twoColumns ? columns : columns - half) - 2).map(({text, style}) => [span(` ${text}`, style === 'heading' ? 'strong' : undefined)]);
	const typed = [[span(' Commands for the console (:). Other input is JavaScript.', 'accent')], ...index];
	const rows = columns < twoColumns
		? [...keys, [], ...typed]
		: Array.from({length: Math.max(keys.length, typed.length)}, (_, row) => [...fit(keys[row] ?? [], half, theme), ...typed[row] ?? []]);
	return rows.map(spans => ({spans}));
}

export function helpOverlay(setup: Setup, columns: number, theme: Theme): HelpOverlay {
	const commands = setup.commands.map(({names, group, usage, summary}) => ({
		names, group, usage, summary,
	}));
	const content = {commands, bindings: [...setup.bindings]};
	return {
		...content, kind: 'help', top: 0, length: helpStrips(content, columns, theme).length,
	};
}

export function Sheet({state, theme, label, note, strips, children}: View & {readonly label: string; readonly note: string; readonly strips: Strip[]; readonly children?: ReactNode}): ReactNode {
	const {columns, rows} = state.size;
	return (
		<Box flexDirection='column' height={Math.max(1, rows - 2)} flexShrink={0}>
			<Row theme={theme} columns={columns} strip={{spans: titleSpans({label, note, isFocused: true}, columns, theme)}}/>
			{children}
			{Array.from({length: Math.min(strips.length, rows - (children ? 4 : 3))}, (_, row) => <Row key={row} theme={theme} columns={columns} strip={strips[row]!}/>)}
		</Box>
	);
}

/** The help, or a long reply. */
export function Pages({overlay, ...view}: View & {readonly overlay: Extract<Overlay, {top: number}>}): ReactNode {
	const {columns, rows} = view.state.size;
	const {top, length} = overlay;
	const strips = overlay.kind === 'help'
		? helpStrips(overlay, columns, view.theme).slice(top)
		: overlay.lines.slice(top, top + rows).map(line => ({spans: [span(' '), ...lineSpans({kind: 'reply', ...line})]}));
	return <Sheet {...view} label={overlay.kind === 'help' ? 'Help' : overlay.title.slice(0, 60)} note={length > rows - 3 ? `${Math.min(length, top + rows - 3)}/${length}` : ''} strips={strips}/>;
}

export function ProgramRows({state: {size}, theme, rows}: View & {readonly rows: Piece[][]}): ReactNode {
	return Array.from({length: size.rows - 1}, (_, row) => (
		<Row key={row} theme={theme} columns={size.columns} strip={{spans: cut(rows[row]?.map(({text, sgr}) => ({text: drawable(text), sgr})) ?? [], 0, size.columns)}}/>
	));
}

export function Finder({overlay, ...view}: View & {readonly overlay: Extract<Overlay, {kind: 'finder'}>}): ReactNode {
	const {columns, rows} = view.state.size;
	const {found} = find(overlay);
	const top = Math.max(0, overlay.index - (rows - 5));
	const strips = found.slice(top, top + rows).map(({label, matched, kind, note}, row): Strip => {
		const isCursor = top + row === overlay.index;
		const letters = matched.length > 0 && /^[ -~]*$/v.test(label) ? [...label].map((letter, at) => span(letter, matched.includes(at) ? 'accent' : undefined)) : [span(label)];
		const pointer = span(isCursor ? '>' : ' ', isCursor ? 'cursor' : undefined);
		return {band: isCursor ? 'cursor' : undefined, spans: [pointer, span(` ${kindMarks[kind]} `, 'faint'), ...letters, span(note ? `  ${note}` : '', 'faint')]};
	});
	return (
		<Sheet {...view} label='Find a file, a @symbol or a >command' note={`${found.length} of ${overlay.items.length}`} strips={found.length > 0 ? strips : placeholder('Nothing matches')}>
			<QueryField label=' Find: ' query={overlay.query} columns={columns} theme={view.theme}/>
		</Sheet>
	);
}
