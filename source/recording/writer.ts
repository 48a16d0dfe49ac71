// What the instrumenter knows as it goes through a file.
import type {AnyNode} from 'acorn';
import {probePrefix, type ScopeInfo, type SiteInfo} from '../agent/protocol-recording.js';
import {Additions, type AddedText} from './additions.js';
import {Scope} from './scopes.js';
import type {Survey} from './survey.js';

/** The first free numbers, which run on from file to file. */
export type Counts = {sites: number; scopes: number; places: number};

/** Where in the code the instrumenter is. */
export type Context = {
	scope: Scope;
	/** The site of the statement. */
	site: number;
	/** How many temporaries the expressions around it are using. A temporary is a variable such as `tdbg$t0`. */
	temporariesInUse: number;
	inLoop: boolean;
	/** Parameters and the initializers of fields run where no record is at hand, so their own code is left as it is. */
	isBare: boolean;
	/** The private names of the classes around it that are plain fields. */
	fields: ReadonlySet<string>;
};

/** A node that is assigned to is visited `as` a pattern. */
export type Visit = (node: AnyNode, context: Context, as?: 'Pattern') => void;

/** The context for code that runs while `count` more temporaries have values to keep. */
export function withTemporaries(context: Context, count: number): Context {
	return {...context, temporariesInUse: context.temporariesInUse + count};
}

/** Collects a file's additions, and numbers its sites, its scopes and the places that write a property. */
export class Writer {
	readonly additions = new Additions();
	readonly sites: SiteInfo[] = [];
	readonly scopes: Scope[] = [];
	readonly places: string[] = [];
	/** Whether each expression statement and declaration tells the trace of its value. */
	tellsValues = false;

	/** `lineOf` gives the line in the source, or 0. */
	constructor(
		readonly code: string,
		private readonly counts: Counts,
		readonly survey: Survey,
		private readonly lineOf: (offset: number) => number,
	) {}

	hasFunction(node: AnyNode): boolean {
		return this.survey.withFunctions.has(node);
	}

	scope(kind: ScopeInfo['kind'], extent: AnyNode, parent?: Scope): Scope {
		this.scopes.push(new Scope(this.counts.scopes + this.scopes.length, kind, extent, parent));
		return this.scopes.at(-1)!;
	}

	/** Gives the number of a new site. A function's own site is no moment. */
	site(at: number, scope: Scope, isMoment = true): number {
		const opens = isMoment && !scope.frame.hasSite ? true : undefined;
		scope.frame.hasSite ||= isMoment;
		const number = this.counts.sites + this.sites.length;
		this.sites.push({
			at, line: this.lineOf(at), scope: scope.id, opens, isFunction: isMoment ? undefined : true,
		});
		return number;
	}

	/** Numbers a place that writes a property, and gives code for the old value. `object` is code for the object. */
	place(name: string, object?: string): {place: number; old: string} {
		const known = `${probePrefix}known`;
		const place = this.counts.places + this.places.length;
		this.places.push(name);
		if (object === undefined || this.survey.deleted.has(name)) {
			return {place, old: known};
		}

		return {place, old: `${known}[${place}] === ${object} ? ${object}.${name} : ${known}`};
	}

	/** The call that keeps a moment. */
	moment(site: number, scope: Scope): string {
		return `${scope.call('line')}${site}, ${scope.shadow.name})`;
	}

	/** The statement that keeps a moment, unless the opening of its call does. */
	momentStatement(site: number, scope: Scope): string {
		return scope.frame.isFlat && this.infoOf(site).opens ? '' : `${this.moment(site, scope)};`;
	}

	textOf({start, end}: AnyNode): string {
		return this.code.slice(start, end);
	}

	/** A node's code on one line, and short. */
	quote({start, end}: AnyNode): string {
		return this.code.slice(Math.max(start, end - 200), end).replaceAll(/\s*[\n\r\u2028\u2029]\s*/gv, '');
	}

	infoOf(site: number): SiteInfo {
		return this.sites[site - this.counts.sites]!;
	}

	probe(at: number, text: AddedText): void {
		this.additions.add(at, 'probe', text);
	}

	/** `inside` visits the node, so that what it adds stands within. */
	wrap({start, end}: {start: number; end: number}, opener: AddedText, inside: () => void, closer: string): void {
		this.additions.add(start, 'opener', opener);
		inside();
		this.additions.add(end, 'closer', closer);
	}

	/** The calls that log the present values of some variables. */
	sets(names: string[], scope: Scope): string[] {
		return names.flatMap(name => scope.logOf(name) ? [`${scope.logOf(name)}${name})`] : []);
	}

	/** The name of the first temporary that is free. */
	temporary({scope: {frame}, temporariesInUse}: Context): string {
		frame.temporaries = Math.max(frame.temporaries, temporariesInUse + 1);
		return `tdbg$t${temporariesInUse}`;
	}
}
