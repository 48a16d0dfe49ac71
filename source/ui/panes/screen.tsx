import {Box} from 'ink';
import type {ReactNode} from 'react';
import {layoutOf} from '../../store/layout.js';
import {isListPane} from '../../store/state.js';
import {ConsolePane} from './console.js';
import {Footer} from './footer.js';
import {Header} from './header.js';
import {ListPane} from './list.js';
import {Finder, Pages, ProgramRows} from './overlays.js';
import type {PaneView, View} from './pane.js';
import {ProfileSheet} from './profile.js';
import {SourcePane} from './source.js';

function UpperPane(view: PaneView): ReactNode {
	const {pane} = view.area;
	return isListPane(pane) ? <ListPane {...view} pane={pane}/> : <SourcePane {...view}/>;
}

function Body(view: View): ReactNode {
	const {state: {overlay}, theme: {glyphs}} = view;
	if (overlay?.kind === 'profile') {
		return <ProfileSheet {...view} overlay={overlay}/>;
	}

	if (overlay && ('top' in overlay || overlay.kind === 'finder')) {
		return 'top' in overlay ? <Pages {...view} overlay={overlay}/> : <Finder {...view} overlay={overlay}/>;
	}

	const {main, side, console} = layoutOf(view.state);
	return (
		<>
			<Box flexShrink={0}>
				{main ? <UpperPane {...view} area={main}/> : undefined}
				<Box flexDirection='column'>
					{side.map((area, index) => <UpperPane key={area.pane} {...view} area={area} joint={index === 0 ? glyphs.top : glyphs.branch}/>)}
				</Box>
			</Box>
			{console ? <ConsolePane {...view} area={console} wall={side.length > 0 ? main?.columns : undefined}/> : undefined}
		</>
	);
}

/** The whole screen, as a function of the store's state. */
export function Screen(view: View): ReactNode {
	const {overlay, size: {columns}} = view.state;
	return (
		<Box flexDirection='column' width={columns}>
			{overlay?.kind === 'program' ? <ProgramRows {...view} rows={overlay.rows}/> : <><Header {...view}/><Body {...view}/></>}
			<Footer {...view}/>
		</Box>
	);
}
