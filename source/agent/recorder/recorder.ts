// Makes the parts of the recorder, and joins them. They run in the helper's context, where the program cannot change
// the built-ins that they use.
import type {Tables} from '../protocol-sites.js';
import {Boundary} from './boundary.js';
import {CallSites} from './call-sites.js';
import {Callees} from './callees.js';
import {Events} from './events.js';
import type {Hooks} from './hooks.js';
import {KnownObjects} from './known-objects.js';
import {elementsFrom} from './lists.js';
import {Log} from './log.js';
import {Mutators} from './mutators.js';
import {QuickMutators} from './quick-mutators.js';
import {Sightings} from './sightings.js';
import {SiteTable} from './site-table.js';
import {Snapshots} from './snapshots.js';
import {Triggers} from './triggers.js';
import {Writes} from './writes.js';

const pagesRemembered = 256;

export type Recorder = ReturnType<typeof createRecorder>;

export function createRecorder(bounds: {statements: number; megabytes: number}, hooks: Hooks) {
	const {types} = hooks;
	const table = new SiteTable();
	const known = new KnownObjects();
	const triggers = new Triggers();
	const snapshots = new Snapshots(types);
	const callees = new Callees(hooks);
	// What is remembered of objects must not keep them alive for longer than the log does.
	const log: Log = new Log(table, bounds, hooks, turns => {
		const isShortOfMemory = log.lostTo === 'record-memory';
		if (isShortOfMemory || turns % pagesRemembered === 0) {
			known.forget();
		}

		if (isShortOfMemory) {
			sightings.forgetRecent();
		}
	});
	const events = new Events(log, table, triggers, hooks);
	const sightings = new Sightings(log, events.note, {snapshots, callees}, hooks);
	const boundary = new Boundary(log, table, sightings, events.note);
	const tools = {
		log, events, boundary, snapshots, callees, known, types,
	};
	const writes = new Writes(tools);
	const mutators = new Mutators(tools, writes);
	const quickMutators = new QuickMutators(tools, mutators);
	const callSites = new CallSites(tools, table, writes, mutators);
	events.parts = {
		boundary,
		sightings,
		noteGuest(site, entry) {
			callSites.noteGuest(site, entry);
		},
	};

	return {
		...tools,
		elementsFrom,
		table,
		triggers,
		sightings,
		writes,
		callSites,
		quickMutators,
		/** Makes room for the sites of a file that has been instrumented. */
		learn(tables: Tables): void {
			table.add(tables);
			for (let site = known.bySite.length; site < table.sites.length; site++) {
				known.addSite();
				callSites.addSite(site);
				quickMutators.addSite(table.sites[site]!.call);
			}
		},
	};
}
