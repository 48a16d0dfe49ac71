// The variables of a past frame, as objects that the debugger can list or put in a `with`.
import {field, type ScopeInfo} from '../protocol-recording.js';
import type {Global} from './contexts.js';
import {deepPastCopies} from './past-deep.js';
import {pastGlobals, pastSlot} from './past.js';
import {
	chainOf, sites, valueFrom, variableNamed,
} from './recording-state.js';
import type {PastFrame} from './timeline.js';

type Entry = [name: string, value: unknown];
type Groups = Record<'local' | 'closure' | 'module', Entry[]>;

function groupOf(scope: ScopeInfo, isLocal: boolean): keyof Groups {
	if (isLocal) {
		return 'local';
	}

	return scope.kind === 'top' ? 'module' : 'closure';
}

/** In each group the inner scopes come last, so that their variables win. */
function variablesOf(frame: PastFrame, isWanted: (name: string) => boolean): Groups {
	const {at, scope: start} = sites[frame.site]!;
	const groups: Groups = {local: [], closure: [], module: []};
	let isLocal = true;
	for (const {scope, record} of chainOf(start, frame.record)) {
		// Only in the frame's own function is it known which declarations had not run yet.
		const reached = isLocal ? at : Infinity;
		const entries = scope.bindings.filter(({name}) => isWanted(name)).map((binding): Entry => {
			const isUnset = reached < (binding.readyAt ?? 0);
			return [binding.name, isUnset ? undefined : valueFrom(binding, pastSlot(record, binding.slot))];
		});
		groups[groupOf(scope, isLocal)].unshift(...entries);
		isLocal &&= scope.kind === 'block' || scope.kind === 'turn';
	}

	return groups;
}

/**
A past frame's receiver, and then its local, closure, module and global scopes. With `names`, the first three have only
those variables, as deep copies.
 The name `#` asks that objects with private fields be copied too.
*/
export function pastScopesOf(frame: PastFrame, global: Global, names?: string[]): unknown[] {
	const isWanted = (name: string): boolean => !names || names.includes(name);
	const lookUp = (name: string) => variableNamed(name, sites[frame.site]!.scope, frame.record);
	const {local, closure, module} = variablesOf(frame, isWanted);
	const globals = pastGlobals(names?.filter(name => !lookUp(name)) ?? [], global);
	const groups = [local, closure, [...globals, ...module]];

	const self = lookUp('this');
	const receiver = self && isWanted('this') ? pastSlot(self.record, field.receiver) : undefined;
	// All are copied in one go, so that two variables which shared an object still do.
	const values = [receiver, ...groups.flat().map(([, value]) => value)];
	const [shownReceiver, ...shownValues] = names ? deepPastCopies(values, names.includes('#')) : values;
	const objects = groups.map(group => {
		const object = Object.create(null) as Record<string, unknown>;
		for (const [name] of group) {
			object[name] = shownValues.shift();
		}

		return object;
	});
	return [shownReceiver, ...objects, global];
}
