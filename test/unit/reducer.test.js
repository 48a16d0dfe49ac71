import test from 'ava';
import fc from 'fast-check';
import {emptyEditor} from '../../source/store/editor.js';
import {areaOf, layoutOf} from '../../source/store/layout.js';
import {lengthOf} from '../../source/store/reducer/cursors.js';
import {initialState} from '../../source/store/state.js';
import {reduce} from '../../source/store/store.js';
import {panes} from '../../source/ui/panes/index.js';
import {forAll, inputActions} from '../helpers/property.js';

const direction = fc.constantFrom(1, -1);
const action = (type, fields = {}) => fc.record({type: fc.constant(type), ...fields}, {noNullPrototype: true});
const listOf = (longest, itemAt) => fc.nat(longest).map(length => Array.from({length}, (_, index) => itemAt(index)));
const text = listOf(80, index => `line ${index}`).map(lines => ({file: `/${lines.length % 2}.js`, lines}));
const variable = (name, children) => ({
	name, path: name, kind: 'object', text: name, expandable: true, children, more: 3,
});
const variables = listOf(12, index => variable(`v${index}`, [variable(`v${index}\0a`)]));
const readings = variables.map(list => ({watches: [], variables: [{kind: 'local', more: 0, variables: list}]}));
const stop = fc.tuple(fc.array(fc.boolean(), {minLength: 1}), fc.nat(99)).map(([libraries, line]) => ({
	thread: 1,
	reason: {kind: 'step'},
	selected: line % libraries.length,
	frames: libraries.map(library => ({name: 'f', library, location: {file: '/0.js', line, column: line}})),
}));
const run = fc.constantFrom({kind: 'running', activity: 'free'}, {kind: 'ended', exit: {kind: 'code', code: 0}});
const size = fc.record({columns: fc.integer({min: 1, max: 250}), rows: fc.integer({min: 3, max: 70})});

const actions = fc.array(fc.oneof(
	action('resize', {size}),
	action('stop', {
		stop, text, readings, isNew: fc.boolean(),
	}),
	action('run', {run}),
	action('open', {text, line: fc.nat(99)}),
	action('displays', {displays: listOf(20, id => ({id, expression: 'a', enabled: true}))}),
	action('focus', {pane: fc.constantFrom(...panes.map(({name}) => name))}),
	action('focus next', {direction}),
	action('move', {distance: fc.record({by: fc.constantFrom('row', 'page', 'all'), direction})}),
	action('fold', {opening: fc.constantFrom(true, false, 'toggle')}),
	action('grow', {direction}),
	action('echo', {text: fc.constantFrom('', 'a', 'a\nb')}),
	action('print', {lines: fc.constant([{text: 'a', style: 'plain'}]), rows: fc.nat(30)}),
	action('overlay', {overlay: fc.constant({kind: 'search', editor: emptyEditor, from: {index: 70, top: 60}})}),
	action('overlay', {
		overlay: listOf(30, moment => ({moment, text: `@${moment}`}))
			.map(rows => ({
				kind: 'moments', title: 'hits', rows, index: -1, from: 'present',
			})),
	}),
	action('edit', {edit: fc.record({kind: fc.constantFrom('move', 'delete'), to: fc.constantFrom('left', 'end')})}),
	action('typed', {beforeCursor: fc.constantFrom('', 'line 1', 'v', 'none')}),
	action('input', {action: inputActions}),
	action('output', {text: fc.constantFrom('a', 'b\n')}),
	...['zoom', 'escape', 'accept', 'clear'].map(type => action(type)),
), {maxLength: 40, size: 'max'});

const start = () => initialState(panes, 'app.js', {columns: 80, rows: 24});

/** The records of the panes have functions, which cannot be cloned. */
const copyOf = state => structuredClone({...state, panes: state.panes.map(({name}) => name)});

function eachState(list, check) {
	let state = start();
	for (const next of list) {
		state = reduce(state, next);
		check(state);
	}
}

test('the reducer changes neither its state nor its action, and always gives the same', t => {
	forAll(t, [actions], list => {
		let state = start();
		for (const next of list) {
			const before = copyOf(state);
			const asked = JSON.stringify(next);
			const after = reduce(state, next);
			t.deepEqual(copyOf(state), before);
			t.is(JSON.stringify(next), asked);
			t.deepEqual(reduce(state, next), after);
			state = after;
		}
	}, 30);
});

test('every cursor is on a row, and in view', t => {
	forAll(t, [actions], list => eachState(list, state => {
		for (const [pane, {index, top}] of Object.entries(state.cursors)) {
			t.true(index >= 0 && index < Math.max(1, lengthOf(state, pane)));
			t.true(top >= 0 && top <= index && index < top + Math.max(1, areaOf(state, pane)?.rows ?? state.size.rows));
		}

		const {input: {editor}, back, lines} = state.console;
		t.true(editor.cursor >= 0 && editor.cursor <= editor.text.length && back >= 0 && back <= lines.length);
	}));
});

test('the panes fill the screen exactly, and the focused one is among them', t => {
	forAll(t, [actions], list => eachState(list, state => {
		const {main, side, console} = layoutOf(state);
		const height = areas => areas.filter(Boolean).reduce((sum, {rows}) => sum + rows + 1, 0);
		t.is(height([main, console]), state.size.rows - 2);
		t.is((main ?? console).columns + (side[0]?.columns ?? 0), state.size.columns);
		t.true(side.length === 0 || (height(side) === height([main]) && side.every(({rows}) => rows > 0)));
		t.truthy(areaOf(state, state.focus));
	}));
});
