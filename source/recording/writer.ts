// What the instrumenter knows as it goes through a file.
import type {AnyNode, Node} from 'acorn';
import {findNodeAt} from 'acorn-walk';
import {
	kind, mostSites, type ScopeInfo, type SiteInfo,
} from '../agent/protocol-sites.js';
import {Additions, type AddedText} from './additions.js';
import {
	call, ownRecordName, recordCode, tokenName,
} from './probe-text.js';
import {quotationOf, standInName} from './quotations.js';
import {Scope, type Frame, type Resolved} from './scopes.js';
import type {Survey} from './survey.js';

/** The first free numbers, which run on from file to file. */
export type Counts = {sites: number; scopes: number};

/** Where in the code the instrumenter is. */
export type Context = {
	scope: Scope;
	/** The site of the statement. */
	site?: number;
	/** How many temporaries the expressions around it are using. A temporary is a variable such as `tdbg$t0`. */
	temporariesInUse: number;
	inLoop: boolean;
	/** Parameters and the initialisers of fields run where there is no token, and no temporary. */
	isBare: boolean;
	/** The private names of the classes around it that are plain fields. */
	fields: ReadonlySet<string>;
	/** Whether a `return` here would run a `finally` block, and whether it is in the body of a `for await`. */
	isBeforeFinally?: boolean;
	isInAwaitLoop?: boolean;
	/** Where the optional chain around it ends, unless a part of that has been wrapped already. */
	chainEnd?: number;
};

/** A node that is assigned to is visited `as` a pattern. */
export type Visit = (node: AnyNode, context: Context, as?: 'Pattern') => void;

type Details = Omit<SiteInfo, 'kind' | 'at' | 'scope'>;

/** The context for code that runs while `count` more temporaries have values to keep. */
export function withTemporaries(context: Context, count: number): Context {
	return {...context, temporariesInUse: context.temporariesInUse + count};
}

/** Collects a file's additions, and numbers its sites and its scopes. */
export class Writer {
	readonly additions = new Additions();
	readonly sites: SiteInfo[] = [];
	readonly scopes: Scope[] = [];
	/** Whether each expression statement and declaration tells the trace of its value. */
	tellsValues = false;

	/** `lineOf` gives the line in the source, or 0. */
	constructor(
		readonly code: string,
		private readonly counts: Counts,
		readonly survey: Survey,
		readonly lineOf: (offset: number) => number,
	) {}

	/** The number that the next site will get. */
	get nextSite(): number {
		return this.counts.sites + this.sites.length;
	}

	/** Whether any of a node is in the user's source. */
	isOwn(node: AnyNode): boolean {
		const isInSource = (_: string, {start}: Node): boolean => this.lineOf(start) > 0;
		return this.lineOf(node.start) > 0 || findNodeAt(node, undefined, undefined, isInSource) !== undefined;
	}

	hasRoutine(node: AnyNode): boolean {
		return this.survey.withRoutines.has(node);
	}

	/** A scope for code that runs before the variables of a pattern have slots. They hide the outer ones even so. */
	slotlessScope(names: string[], extent: AnyNode, parent: Scope): Scope {
		const scope = this.scope('block', extent, parent);
		for (const name of names) {
			scope.unshadowed.add(name);
		}

		return scope;
	}

	scope(scopeKind: ScopeInfo['kind'], extent: AnyNode, parent: Scope | undefined, frame?: Frame): Scope {
		const id = this.counts.scopes + this.scopes.length;
		const scope = new Scope(id, scopeKind, extent, {parent, frame: frame ?? parent!.frame});
		this.scopes.push(scope);
		if (scopeKind === 'turn') {
			scope.addShadow();
			scope.addRecordSlot();
		}

		return scope;
	}

	/** Gives the number of a new site. */
	site(siteKind: number, at: number, {scope, isBare}: Pick<Context, 'scope' | 'isBare'>, details?: Details): number {
		if (this.nextSite >= mostSites) {
			throw new Error('the program has more code than a recording can number');
		}

		const site = this.nextSite;
		this.sites.push({
			kind: siteKind, at, scope: scope.id, isBare: isBare || undefined, ...details,
		});
		return site;
	}

	/** Numbers a new site, and gives the first two arguments of its probe: that number, and the call's token. */
	head(siteKind: number, at: number, context: Context, details?: Details): string {
		return `${this.site(siteKind, at, context, details)}, ${context.isBare ? 0 : tokenName}`;
	}

	infoOf(site: number): SiteInfo {
		return this.sites[site - this.counts.sites]!;
	}

	momentSite(at: number, scope: Scope): number {
		const siteKind = scope.frame.facts.canSuspend ? kind.resumableStatement : kind.statement;
		const site = this.site(siteKind, at, {scope, isBare: false}, {line: this.lineOf(at)});
		scope.frame.firstMoment ??= site;
		return site;
	}

	/** The call that keeps a moment. */
	moment(site: number, {frame}: Scope): string {
		return frame.facts.canSuspend
			? `${call('lineIn')}${site}, ${tokenName}, ${ownRecordName})`
			: `${call('line')}${site}, ${tokenName})`;
	}

	/** The statement that keeps a moment, unless the entry of its call stands for that. */
	momentStatement(site: number, scope: Scope): string {
		return this.infoOf(scope.frame.entry).first === site ? '' : `${this.moment(site, scope)};`;
	}

	/** The start of the call that logs a suspension, up to the comma before a value. */
	suspension(at: number, context: Context): string {
		return `${call('suspend')}${this.head(kind.suspension, at, context)}, ${ownRecordName}`;
	}

	/** The start of a call that logs a write to a slot of the call, up to the value. */
	slotWrite(slot: number, at: number, context: Context, details?: Details): string {
		const {canSuspend} = context.scope.frame.facts;
		const head = this.head(canSuspend ? kind.shared : kind.local, at, context, {slot, ...details});
		return canSuspend ? `${call('share')}${head}, ${ownRecordName}, ${slot}, ` : `${call('set')}${head}, `;
	}

	/** The same for a variable. Nothing if it has no slot that this code can reach. */
	variableWrite(name: string, at: number, context: Context, details?: Details): string | undefined {
		const resolved = context.scope.resolve(name);
		if (!resolved || !this.#canReach(resolved, context)) {
			return undefined;
		}

		const {binding: {slot, isShared}, scope} = resolved;
		if (!isShared) {
			return this.slotWrite(slot, at, context, {name, ...details});
		}

		const head = this.head(kind.shared, at, context, {slot, name, ...details});
		return `${call('share')}${head}, ${scope.shadow.name}, ${slot}, `;
	}

	/** The calls that log the present values of some variables. */
	sets(names: string[], at: number, context: Context, details?: Details): string[] {
		return names.flatMap(name => {
			const write = this.variableWrite(name, at, context, details);
			return write ? [`${write}${name})`] : [];
		});
	}

	/** Gives a function for the code that makes a turn's record. Call it once the turn has been visited. */
	turnRecord(at: number, context: Context): () => string {
		const {shadow, info, around} = context.scope;
		const write = this.slotWrite(info.record!, at, context, {isPrologue: true});
		const outer = around.parent!.shadow.name;
		return () => `${shadow.name} = ${write}${recordCode(outer, tokenName, shadow.slots)})`;
	}

	textOf({start, end}: AnyNode): string {
		return this.code.slice(start, end);
	}

	probe(at: number, text: AddedText): void {
		this.additions.add(at, 'probe', text);
	}

	/** `inside` visits the node, so that what it adds stands within. */
	wrap({start, end}: {start: number; end: number}, opener: AddedText, inside: () => void, closer: AddedText): void {
		this.additions.add(start, 'opener', opener);
		inside();
		this.additions.add(end, 'closer', closer);
	}

	/** The name of the first free temporary. One that is to hold a node which V8 may quote is named after that. */
	temporary({scope: {frame}, temporariesInUse}: Context, node?: AnyNode, quotation?: string): string {
		const isQuoted = node !== undefined && this.survey.quoted.has(node);
		const name = isQuoted
			? standInName(quotation ?? quotationOf(node), temporariesInUse)
			: `tdbg$t${temporariesInUse}`;
		frame.temporaries.add(name);
		return name;
	}

	/** Marks a variable that the survey took for another of its name, so that its past is never shown wrongly. */
	#canReach({binding, scope}: Resolved, context: Context): boolean {
		const canReach = binding.isShared === true || (scope.frame === context.scope.frame && !context.isBare);
		if (!canReach) {
			binding.isUnsure = true;
		}

		return canReach;
	}
}
