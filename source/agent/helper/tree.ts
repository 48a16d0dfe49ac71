// Builds the tree of variables that the panes show, opened as far as the user has asked.
import {types} from 'node:util';
import type {Lookup, LookupRequest, Unready} from '../protocol-variables.js';
import type {
	Page, ScopeReply, ScopeRequest, TreeRequest, Variable,
} from '../protocol.js';
import {Absent, uninitialized} from './absent.js';
import {
	inheritedGetters, keyText, membersOf, readProperty, stackOf, type Member, type Members,
} from './members.js';
import {originalOf, pastView} from './past/views.js';
import {isReference, type Reference} from './reflect.js';
import {isError, primitiveText, shapeOf} from './shape.js';
import {brief, kindOf, summarize} from './summary.js';

/** What a variable is called, and how it is reached. */
type Identity = Pick<Variable, 'name' | 'path' | 'expression' | 'setter'>;

/** A bundle's outermost scope can hold thousands of names. */
const maxScopeVariables = 200;

/** Whether the name is one that the debugger has put in the program's code. */
export const isAdded = (name: string): boolean => name.startsWith('tdbg$');

/** JavaScript for a value, if it can be written in brief. */
function literal(value: unknown): string | undefined {
	const isLong = typeof value === 'string' && value.length > 200;
	return isReference(value) || typeof value === 'symbol' || isLong ? undefined : primitiveText(value, 200);
}

/** A member's name, and the JavaScript that follows its parent's to read it or to set it. */
function accessOf(member: Exclude<Member, {role: 'holes'}>): {name: string; access?: string; setter?: string} {
	switch (member.role) {
		case 'element': {
			return {name: String(member.index), access: `[${member.index}]`};
		}

		case 'item': {
			return {name: String(member.index)};
		}

		case 'entry': {
			const key = literal(member.key);
			return {name: `${brief(member.key)} =>`, access: key && `.get(${key})`, setter: key && `.set(${key}, `};
		}

		case 'property': {
			const name = keyText(member.key);
			return {name, access: name === member.key ? `.${name}` : literal(member.key) && `[${name}]`};
		}

		case 'private': {
			return {name: member.name, access: `.${member.name}`};
		}

		case 'slot': {
			return {name: member.name};
		}
	}
}

function childMembers(value: Reference, limit: number, page: Page | undefined): Members {
	const {list, more} = membersOf(value, shapeOf(value), limit, page);
	if (isError(value) && !page?.from) {
		const frames = stackOf(value).split('\n').filter(line => /^\s+at /v.test(line)).map(line => line.trim());
		list.unshift(
			{role: 'property', key: 'message', value: readProperty(value, 'message')},
			{role: 'slot', name: '<stack>', value: frames},
		);
	}

	if (more === 0 && page?.only !== 'indexed') {
		list.push(...inheritedGetters(value));
	}

	return {list, more};
}

type Children = Pick<Variable, 'children' | 'more'>;

function childrenOf(value: Reference, parent: Identity, request: TreeRequest, limit: number): Children {
	const page = request.pages && Object.hasOwn(request.pages, parent.path) ? request.pages[parent.path] : undefined;
	const {list, more} = childMembers(value, limit, page);
	const taken = new Set<string>();
	const children = list.filter(member => member.role !== 'holes').map((member, index) => {
		const {name, access, setter} = accessOf(member);
		// Two keys of a Map may read alike, and each child needs a path of its own.
		const step = taken.has(name) ? `${name}${index}` : name;
		taken.add(name);
		const base = parent.expression;
		return variable(member.value, {
			name,
			path: `${parent.path}\0${step}`,
			expression: base && access && base + access,
			setter: base && setter && base + setter,
		}, request);
	});
	return {children, more};
}

function isExpandable(value: unknown): value is Reference {
	if (!isReference(value) || Absent.is(value)) {
		return false;
	}

	const shape = shapeOf(value);
	// Counting the keys of a plain object is the one costly case, and its summary has already done so.
	return shape.form === 'record' || isError(value) || membersOf(value, shape, 1).list.length > 0;
}

export function variable(given: unknown, identity: Identity, request: TreeRequest): Variable {
	const value = originalOf(given);
	const text = summarize(value, request.style);
	const expandable = isExpandable(value) && (!text.endsWith('{}') || inheritedGetters(value).length > 0);
	const limit = Object.hasOwn(request.expanded, identity.path) ? request.expanded[identity.path] : undefined;
	const size = expandable ? shapeOf(value).size : undefined;
	const closed = {
		...identity, kind: kindOf(value), text, expandable, size,
	};
	return expandable && limit ? {...closed, ...childrenOf(value, identity, request, limit)} : closed;
}

const absences = {uninitialized, unavailable: new Absent('unavailable', '<unavailable>')};
const behindGetter = new Absent('getter', '[Getter]');

/** A variable's value in an array of one, or nothing if it is not to be listed. Runs none of the program's code. */
function lookUp({name, places, member, isComputed, otherwise}: Lookup, objects: Reference[]): [unknown] | undefined {
	const place = places.find(({scope, key}) => key === undefined || Object.hasOwn(objects[scope]!, key));
	if (!place) {
		return otherwise && [absences[otherwise]];
	}

	const found = place.key === undefined ? objects[place.scope] : readProperty(objects[place.scope]!, place.key);
	if (place.isValue ?? (member === undefined && !isComputed)) {
		return name === 'this' && found === undefined ? undefined : [found];
	}

	// The module that it comes from has not been loaded yet.
	if (!isReference(found) || Absent.is(found)) {
		return [uninitialized];
	}

	const needsCode = isComputed === true || types.isProxy(found) || !Object.hasOwn(found, member!);
	return [needsCode ? behindGetter : readProperty(pastView(found), member!)];
}

const identityOf = (name: string): Identity => ({name, path: name, expression: name});

function briefVariable(value: unknown, identity: Identity): Variable {
	return {
		...identity, kind: kindOf(value), text: brief(value), expandable: false,
	};
}

/** Lists the variables of compiled code, by the names that the user wrote. */
function lookedUp(request: LookupRequest, objects: Reference[]): ScopeReply[] {
	const variablesOf = (lookup: Lookup): Variable[] => {
		const found = lookUp(lookup, objects);
		if (!found) {
			return [];
		}

		const identity = identityOf(lookup.name);
		return [request.isBrief ? briefVariable(found[0], identity) : variable(found[0], identity, request)];
	};

	return request.groups.map(group => ({variables: group.flatMap(lookup => variablesOf(lookup)), more: 0}));
}

/** Lists each scope, innermost first, leaving out the names that an inner one shadows. `this` leads the first. */
export function scopes(
	request: (ScopeRequest & Unready) | LookupRequest,
	receiver: unknown,
	fresh: Reference,
	objects: Reference[],
): ScopeReply[] {
	if ('groups' in request) {
		return lookedUp(request, objects);
	}

	const taken = new Set<string>();
	const hidden = new Set(request.hidden);
	const only = request.only && new Set(request.only);
	const renamed = new Map(request.renamed);
	const read = (scope: Reference, name: string): unknown => {
		const value = readProperty(Object.hasOwn(fresh, name) ? fresh : scope, name);
		const withoutValue = value === undefined ? request.uninitialized : request.unready;
		return withoutValue?.includes(name) ? uninitialized : value;
	};

	const isListed = (name: string): boolean =>
		only?.has(name) !== false && !taken.has(name) && !hidden.has(name) && !isAdded(name);
	const named = (name: string, value: unknown): Variable => variable(value, identityOf(name), request);
	return objects.map((scope, index) => {
		const names = Object.getOwnPropertyNames(scope).filter(name => isListed(name));
		for (const name of names) {
			taken.add(name);
		}

		const shown = names.slice(0, maxScopeVariables);
		const variables = shown.map(name => named(renamed.get(name) ?? name, read(scope, name)));
		if (index === 0 && receiver !== undefined) {
			variables.unshift(named('this', receiver));
		}

		return {variables, more: names.length - shown.length};
	});
}
