// The sites and scopes of all of a thread's recorded files, with what is needed for each event in typed arrays.
/* eslint-disable no-bitwise -- an event's header is two numbers in one */
import {
	firstSite, kind, mostSites, siteBits, type ScopeInfo, type SiteInfo, type Tables,
} from '../protocol-sites.js';

export const siteMask = mostSites - 1;
/** A token is the position of its call's entry in the log, cut to this mask. */
export const tokenMask = (2 ** 30) - 1;

/** Whether an event with this header may be of the call that has this token. */
export const isTagged = (header: number, token: number): boolean => (header ^ (token << siteBits)) >>> siteBits === 0;

/** Whether the first value of an event of this kind is the own record of its call. */
export function hasOwnRecord(eventKind: number): boolean {
	return eventKind === kind.resumableStatement || eventKind === kind.resumption || eventKind === kind.suspension;
}

/** How many values an event of each kind has. An entry has its arguments too. */
const sizeOfKind: Record<keyof typeof kind, number> = {
	call: 0,
	statement: 0,
	resumableStatement: 1,
	entry: 2,
	exit: 2,
	suspension: 2,
	resumption: 1,
	turn: 0,
	caught: 1,
	local: 1,
	shared: 3,
	property: 3,
	keyed: 4,
	literal: 2,
	element: 4,
	collected: 4,
	pushed: 3,
	popped: 3,
	shifted: 3,
	spliced: 5,
	rewritten: 3,
	seen: 2,
	changed: 4,
	exposed: 1,
	thrown: 1,
	typed: 1,
};

/** The typed arrays are as long as they can ever need to be. The system gives them memory only as they are used. */
export class SiteTable {
	readonly sites: SiteInfo[] = [];
	readonly scopes: ScopeInfo[] = [];
	/** The `name` of each site. */
	readonly names: string[] = [];
	readonly kinds = new Uint8Array(mostSites);
	readonly sizes = new Uint8Array(mostSites);
	/** The site of the entry of the function that each is in. It is 0 where an event does not tell its call. */
	readonly entries = new Int32Array(mostSites);
	/** The `slot` of a write, or the `first` of any other site. */
	readonly details = new Int32Array(mostSites);
	/** By the site of an entry, 1 for a function that can be suspended. */
	readonly resumables = new Uint8Array(mostSites);
	/** By the entry of a function that can be suspended, the site of its first moment. */
	readonly #firstMoments = new Map<number, number>();

	constructor() {
		for (let site = 0; site < firstSite; site++) {
			this.sites.push({kind: site, at: 0, scope: 0});
			this.names.push('');
		}

		for (const [name, site] of Object.entries(kind)) {
			this.kinds[site] = site;
			this.sizes[site] = sizeOfKind[name as keyof typeof kind];
		}
	}

	add({sites, scopes}: Tables): void {
		for (const scope of scopes) {
			this.scopes.push(scope);
		}

		for (const info of sites) {
			const site = this.sites.push(info) - 1;
			const scope = this.scopes[info.scope]!;
			this.names.push(info.name ?? '');
			this.kinds[site] = info.kind;
			this.sizes[site] = this.sizes[info.kind]! + (info.count ?? 0);
			this.entries[site] = info.isBare ? 0 : scope.entry;
			this.details[site] = info.slot ?? info.first ?? 0;
			this.resumables[site] = info.kind === kind.entry && scope.isResumable ? 1 : 0;
			if (info.kind === kind.resumableStatement && !this.#firstMoments.has(scope.entry)) {
				this.#firstMoments.set(scope.entry, site);
			}
		}
	}

	isFirstMoment(site: number): boolean {
		return this.#firstMoments.get(this.entries[site]!) === site;
	}

	/** The scope of the function or the file that a site is in. */
	routineOf(site: number): ScopeInfo {
		const {entry} = this.scopes[this.sites[site]!.scope]!;
		return this.scopes[this.sites[entry]!.scope]!;
	}
}
