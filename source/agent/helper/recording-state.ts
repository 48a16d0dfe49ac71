// The recorder of this thread, and the tables that say what its sites mean.
import type {ScopeInfo, SiteInfo} from '../protocol-sites.js';
import type {Recorder} from '../recorder/recorder.js';

export const current: {recorder?: Recorder} = {};

export const siteInfo = (site: number): SiteInfo => current.recorder!.table.sites[site]!;
export const scopeInfo = (scope: number): ScopeInfo => current.recorder!.table.scopes[scope]!;

/** The line in the source of a moment or an entry, or 0 for a compiler's own code. */
export const lineOf = (site: number): number => siteInfo(site).line ?? 0;

/** Whether an entry is that of a file's top level. */
export const isTopLevel = (entry: number): boolean => scopeInfo(siteInfo(entry).scope).kind === 'top';
