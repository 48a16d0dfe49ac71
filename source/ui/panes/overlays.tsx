import {Box} from 'ink';
import type {ReactNode} from 'react';
import {commandIndex} from '../../commands/records/help.js';
import {commands} from '../../commands/records/index.js';
import {findFiles} from '../../store/finder.js';
import type {Piece} from '../../store/output.js';
import type {Overlay} from '../../store/state.js';
import {keyLabel, keyRecords} from '../keys.js';
import {
	cut, drawable, fit, span, type Span, type Strip,
} from '../spans.js';
import type {Theme} from '../theme.js';
import {
	placeholder, Row, titleSpans, type View,
} from './pane.js';
import {QueryField} from './query.js';

const keyColumn = 22;
/** From this width on, keys and commands stand side by side. */
const twoColumns = 170;

export function helpStrips(columns: number, theme: Theme): Strip[] {
	const keys = [...new Set(keyRecords.map(({group}) => group))].flatMap((group): Span[][] => [
		[span(` ${group}`, 'strong')],
		...keyRecords.filter(record => record.group === group).map(record => {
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

function Sheet({state, theme, label, note, strips, children}: View & {readonly label: string; readonly note: string; readonly strips: Strip[]; readonly children?: ReactNode}): ReactNode {
	const {columns, rows} = state.size;
	return (
		<Box flexDirection='column' height={Math.max(1, rows - 2)} flexShrink={0}>
			<Row theme={theme} columns={columns} strip={{spans: titleSpans({label, note, isFocused: true}, columns, theme)}}/>
			{children}
			{Array.from({length: Math.min(strips.length, rows - (children ? 4 : 3))}, (_, row) => <Row key={row} theme={theme} columns={columns} strip={strips[row]!}/>)}
		</Box>
	);
}

export function Help({overlay: {top}, ...view}: View & {readonly overlay: Extract<Overlay, {kind: 'help'}>}): ReactNode {
	const {columns, rows} = view.state.size;
	const strips = helpStrips(columns, view.theme);
	return <Sheet {...view} label='Help' note={strips.length > rows - 3 ? `${Math.min(strips.length, top + rows - 3)}/${strips.length}` : ''} strips={strips.slice(top)}/>;
}

export function ProgramRows({state: {size}, theme, rows}: View & {readonly rows: Piece[][]}): ReactNode {
	return Array.from({length: size.rows - 1}, (_, row) => (
		<Row key={row} theme={theme} columns={size.columns} strip={{spans: cut(rows[row]?.map(({text, sgr}) => ({text: drawable(text), sgr})) ?? [], 0, size.columns)}}/>
	));
}

export function Finder({overlay, ...view}: View & {readonly overlay: Extract<Overlay, {kind: 'finder'}>}): ReactNode {
	const {columns, rows} = view.state.size;
	const {found} = findFiles(overlay);
	const top = Math.max(0, overlay.index - (rows - 5));
	const strips = found.slice(top, top + rows).map(({label, matched}, row): Strip => {
		const isCursor = top + row === overlay.index;
		const letters = matched.length > 0 && /^[ -~]*$/v.test(label) ? [...label].map((letter, at) => span(letter, matched.includes(at) ? 'accent' : undefined)) : [span(label)];
		return {band: isCursor ? 'cursor' : undefined, spans: [span(isCursor ? '>' : ' ', isCursor ? 'cursor' : undefined), span(' '), ...letters]};
	});
	return (
		<Sheet {...view} label='Find a file' note={`${found.length} of ${overlay.files.length}`} strips={found.length > 0 ? strips : placeholder('No file matches')}>
			<QueryField label=' Find: ' query={overlay.query} columns={columns} theme={view.theme}/>
		</Sheet>
	);
}
