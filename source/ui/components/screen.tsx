// The whole screen as a function of the store's state: the header, the panes or an overlay, and the hint bar.
import {Box} from 'ink';
import type {ReactNode} from 'react';
import {layoutOf, type Area} from '../../store/layout.js';
import {
	ansi, cut, span, type Span,
} from '../../terminal/spans.js';
import {paneNamed} from '../panes/index.js';
import {Footer} from './footer.js';
import {Header} from './header.js';
import {drawMoments, momentsLabel} from './moments.js';
import {Finder, Pages, ProgramRows} from './overlays.js';
import {ProfileSheet} from './profile.js';
import {
	FittedText, rowText, titleSpans, type ScreenView,
} from './row.js';

type PaneProperties = ScreenView & {
	readonly area: Area;
	/** For a pane with another to its left: the mark where its title meets the wall between them. */
	readonly joint?: string;
	/** For the console: the column where that wall comes down to its title. */
	readonly wallAbove?: number;
};

function withMarkAt(title: Span[], column: number, glyph: string): Span[] {
	return [...cut(title, 0, column), span(glyph, 'border'), ...cut(title, column + 1, Number.POSITIVE_INFINITY)];
}

/** Any pane: its title, its wall, and the rows that its record draws. */
function PaneBox({state, theme, area, joint, wallAbove}: PaneProperties): ReactNode {
	const pane = paneNamed(area.pane);
	const columns = joint ? area.columns - 1 : area.columns;
	const moments = state.overlay?.kind === 'moments' && area.pane === 'console' ? state.overlay : undefined;
	const view = {
		state, theme, columns, rows: area.rows,
	};
	const {strips, note} = moments ? drawMoments(moments, area.rows) : pane.draw(view);

	const label = moments ? momentsLabel(moments, columns) : `${pane.key} ${pane.title}`;
	const rule = titleSpans({label, note, isFocused: state.focus === pane.name}, columns, theme);
	const title = [span(joint ?? '', 'border'), ...rule];
	const titleRow = ansi({spans: wallAbove ? withMarkAt(title, wallAbove, theme.glyphs.bottom) : title}, theme);
	const wall = joint ? ansi({spans: [span(theme.glyphs.wall, 'border')]}, theme) : '';
	const rowAt = (row: number): string => wall + rowText(strips[row] ?? {spans: []}, columns, theme);
	const rows = Array.from({length: area.rows}, (_, row) => rowAt(row));
	// One text, not one a row: each is a node for React to compare and for Yoga to lay out.
	return (
		<Box width={area.columns} height={area.rows + 1} flexShrink={0}>
			<FittedText text={[titleRow, ...rows].join('\n')}/>
		</Box>
	);
}

function Panes(view: ScreenView): ReactNode {
	const {main, side, console} = layoutOf(view.state);
	const {top, branch} = view.theme.glyphs;
	const wallColumn = side.length > 0 ? main?.columns : undefined;
	return (
		<>
			<Box flexShrink={0}>
				{main ? <PaneBox {...view} area={main}/> : undefined}
				<Box flexDirection='column'>
					{side.map((area, index) => (
						<PaneBox key={area.pane} {...view} area={area} joint={index === 0 ? top : branch}/>
					))}
				</Box>
			</Box>
			{console ? <PaneBox {...view} area={console} wallAbove={wallColumn}/> : undefined}
		</>
	);
}

/** What stands between the header and the hint bar. */
function Body(view: ScreenView): ReactNode {
	const {overlay} = view.state;
	switch (overlay?.kind) {
		case 'profile': {
			return <ProfileSheet {...view} overlay={overlay}/>;
		}

		case 'help':
		case 'pager': {
			return <Pages {...view} overlay={overlay}/>;
		}

		case 'finder': {
			return <Finder {...view} overlay={overlay}/>;
		}

		case 'program': {
			return <ProgramRows {...view} overlay={overlay}/>;
		}

		default: {
			return <Panes {...view}/>;
		}
	}
}

export function Screen(view: ScreenView): ReactNode {
	const {overlay, size: {columns}} = view.state;
	return (
		<Box flexDirection='column' width={columns}>
			{overlay?.kind === 'program' ? undefined : <Header {...view}/>}
			<Body {...view}/>
			<Footer {...view}/>
		</Box>
	);
}
