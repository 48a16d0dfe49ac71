// The variables of a past frame, as objects that the debugger can list or put in a `with`.
import type {ScopeInfo} from '../../protocol-sites.js';
import {absent} from '../../recorder/markers.js';
import {Absent, notRecorded, uninitialized} from '../absent.js';
import type {Global} from '../contexts.js';
import {siteInfo} from '../recording-state.js';
import {describe, type Reference} from '../reflect.js';
import {
	scopesFrom, variableAt, variableNamed,
} from '../variables.js';
import {deepPastCopies} from './copies.js';
import {refuse} from './guards.js';
import {pastValueOf, standingOf} from './reading.js';
import type {PastFrame, Timeline} from './timeline.js';
import {noteCopy, pastView} from './views.js';

type Entry = [name: string, value: unknown];
type Groups = Record<'local' | 'closure' | 'module', Entry[]>;

function groupOf(scope: ScopeInfo, isLocal: boolean): keyof Groups {
	if (isLocal) {
		return 'local';
	}

	return scope.kind === 'top' ? 'module' : 'closure';
}

/** In each group the inner scopes come last, so that their variables win. */
function variablesOf(timeline: Timeline, {site, call}: PastFrame, names: string[] | undefined): Groups {
	const standing = standingOf(timeline, call, site);
	const scopes = scopesFrom(standing.scope);
	const groups: Groups = {local: [], closure: [], module: []};
	for (const [index, scope] of scopes.entries()) {
		const variables = scope.bindings
			.filter(({name}) => name !== 'this' && (!names || names.includes(name)))
			.map(binding => variableAt(scopes, index, binding, [standing, timeline.slots]))
			// As V8 does, the list leaves out an outer variable that no closure uses, once its call has gone.
			.filter(({home, binding}) => names ?? home ?? binding.isShared);
		const {at} = siteInfo(site);
		const entries = variables.map((variable): Entry =>
			[variable.binding.name, pastValueOf(variable, timeline, at)]);
		groups[groupOf(scope, scope.entry === scopes[0]!.entry)].unshift(...entries);
	}

	return groups;
}

/** The globals among some names that are the program's own, and the global object, as they were. */
export function pastGlobals(timeline: Timeline, names: string[], global: Global): Entry[] {
	return names.flatMap((name): Entry[] => {
		const descriptor = describe(global, name);
		if (descriptor?.value === global) {
			return [[name, pastView(global)]];
		}

		if (name === 'process' && descriptor) {
			return [[name, global.process]];
		}

		// The language's built-ins are not enumerable, and a getter has no past.
		if (!descriptor?.enumerable || !('value' in descriptor)) {
			return [];
		}

		// The global object of a test runner's context is of a library's class. Its functions stay the same all the
		// same.
		const value = timeline.histories.propertiesOf(global).valueAt(name, timeline.slots.address);
		const isKept = value === notRecorded && typeof descriptor.value === 'function';
		const shown = isKept ? descriptor.value : value;
		return [[name, shown === absent ? undefined : shown]];
	});
}

/** For code to read: a variable that has no known value throws, as one that is not initialised does in the present. */
function defineForCode(scope: Reference, name: string, value: unknown): void {
	const get = (): never => {
		if (value === uninitialized) {
			throw new ReferenceError(`Cannot access '${name}' before initialization`);
		}

		refuse();
	};

	const descriptor = Absent.is(value) ? {get} : {value, writable: true};
	Reflect.defineProperty(scope, name, {...descriptor, configurable: true});
}

/**
A past frame's receiver, and then its local, closure, module and global scopes. With `names`, the first three have only
those variables, as deep copies. The name `#` asks that objects with private fields be copied too.
*/
export function pastScopesOf(timeline: Timeline, frame: PastFrame, global: Global, names?: string[]): unknown[] {
	const lookUp = (name: string) => variableNamed(name, standingOf(timeline, frame.call, frame.site), timeline.slots);
	const {local, closure, module} = variablesOf(timeline, frame, names);
	const globals = pastGlobals(timeline, names?.filter(name => !lookUp(name)) ?? [], global);
	const groups = [local, closure, [...globals, ...module]];

	const self = !names || names.includes('this') ? lookUp('this') : undefined;
	const receiver = self && (names ?? self.home) ? pastValueOf(self, timeline) : undefined;
	// All are copied in one go, so that two variables which shared an object still do.
	const values = [receiver, ...groups.flat().map(([, value]) => value)];
	const [shownReceiver, ...shownValues] = names ? deepPastCopies(values, names.includes('#')) : values;
	const objects = groups.map(group => {
		const object = Object.create(null) as Record<string, unknown>;
		for (const [name] of group) {
			if (names) {
				defineForCode(object, name, shownValues.shift());
			} else {
				object[name] = shownValues.shift();
			}
		}

		return object;
	});
	if (names && shownReceiver === notRecorded) {
		const unknownReceiver = new Proxy({}, {get: refuse, has: refuse, ownKeys: refuse});
		noteCopy(unknownReceiver, notRecorded);
		return [unknownReceiver, ...objects, global];
	}

	return [shownReceiver, ...objects, global];
}
