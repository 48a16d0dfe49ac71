// The overlays that take the place of the panes.
import {Box} from 'ink';
import type {ReactNode} from 'react';
import {find, type Found} from '../../store/finder.js';
import type {OverlayOf} from '../../store/state.js';
import {
	cut, drawable, span, type Span, type Strip,
} from '../../terminal/spans.js';
import {helpStrips} from '../help.js';
import {lineSpans} from '../panes/console.js';
import {listStrip} from '../panes/list.js';
import {placeholder} from '../panes/pane.js';
import {Field} from './field.js';
import {Row, titleSpans, type ScreenView} from './row.js';

const kindMarks = {file: ' ', symbol: '@', command: '>'};
const longestPagerTitle = 60;

/** The rows of a sheet below its title. The header and the hint bar take the other two. */
export const sheetRows = ({state}: ScreenView): number => state.size.rows - 3;

type SheetProperties = ScreenView & {
	readonly label: string;
	readonly note: string;
	readonly strips: Strip[];
	/** One row, to stand above the strips. */
	readonly children?: ReactNode;
};

/** A title and rows, in all the room between the header and the hint bar. */
export function Sheet({label, note, strips, children, ...view}: SheetProperties): ReactNode {
	const {theme, state: {size: {columns}}} = view;
	const title = titleSpans({label, note, isFocused: true}, columns, theme);
	const room = children ? sheetRows(view) - 1 : sheetRows(view);
	return (
		<Box flexDirection='column' height={Math.max(1, sheetRows(view) + 1)} flexShrink={0}>
			<Row theme={theme} columns={columns} strip={{spans: title}}/>
			{children}
			{Array.from({length: Math.min(strips.length, room)}, (_, row) => (
				<Row key={row} theme={theme} columns={columns} strip={strips[row]!}/>
			))}
		</Box>
	);
}

/** The help, or a long reply. */
export function Pages({overlay, ...view}: ScreenView & {readonly overlay: OverlayOf<'help' | 'pager'>}): ReactNode {
	const {top, length} = overlay;
	const end = top + sheetRows(view);
	const note = length > sheetRows(view) ? `${Math.min(length, end)}/${length}` : '';
	if (overlay.kind === 'help') {
		const strips = helpStrips(overlay, view.state.size.columns, view.theme).slice(top);
		return <Sheet {...view} label='Help' note={note} strips={strips}/>;
	}

	const strips = overlay.lines.slice(top, end).map(line => ({
		spans: [span(' '), ...lineSpans({kind: 'reply', ...line})],
	}));
	return <Sheet {...view} label={overlay.title.slice(0, longestPagerTitle)} note={note} strips={strips}/>;
}

/** The program's own screen. It takes the header's row too. */
export function ProgramRows({state, theme, overlay}: ScreenView & {readonly overlay: OverlayOf<'program'>}): ReactNode {
	const {columns, rows} = state.size;
	return Array.from({length: rows - 1}, (_, row) => {
		const spans = overlay.rows[row]?.map(({text, sgr}) => ({text: drawable(text), sgr})) ?? [];
		return <Row key={row} theme={theme} columns={columns} strip={{spans: cut(spans, 0, columns)}}/>;
	});
}

/** The letters that the query matched stand out, but only in ASCII, where an index is sure to be a whole letter. */
function labelSpans({label, matched}: Found): Span[] {
	if (matched.length === 0 || !/^[ -~]*$/v.test(label)) {
		return [span(label)];
	}

	return [...label].map((letter, at) => span(letter, matched.includes(at) ? 'accent' : undefined));
}

export function Finder({overlay, ...view}: ScreenView & {readonly overlay: OverlayOf<'finder'>}): ReactNode {
	const {state: {size: {columns, rows}}, theme, onType} = view;
	const {editor, items, index} = overlay;
	const {found} = find(editor.text, items);
	const room = sheetRows(view) - 1;
	const top = Math.max(0, index - room + 1);
	const strips = found.slice(top, top + rows).map((item, row) => {
		const kind = span(` ${kindMarks[item.kind]} `, 'faint');
		const note = span(item.note ? `  ${item.note}` : '', 'faint');
		return listStrip([kind, ...labelSpans(item), note], top + row === index);
	});
	return (
		<Sheet
			{...view}
			label='Find a file, a @symbol or a >command'
			note={`${found.length} of ${items.length}`}
			strips={found.length > 0 ? strips : placeholder('Nothing matches')}
		>
			<Field label={[span(' Find: ', 'key')]} editor={editor} columns={columns} theme={theme} onType={onType}/>
		</Sheet>
	);
}
