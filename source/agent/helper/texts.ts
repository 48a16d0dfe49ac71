// The helper's methods for recorded code: what runs in place of the user's text, and how that stays unseen.
import type {TextsHelper} from '../protocol-texts.js';
import {mendCrashReport, type Reporting} from './crash-report.js';
import {keepStacksPlain, type Bindings} from './plain-stacks.js';
import {settleCompilation, takeCompilation} from './text-swaps.js';
import {watchVmCompilers} from './vm-compilers.js';

type Native = Bindings & Reporting;
type Internals = {
	'internal/bootstrap/realm': {internalBinding: <Name extends keyof Native>(name: Name) => Native[Name]};
	'internal/errors': {prepareStackTraceCallback?: Parameters<typeof keepStacksPlain>[1]};
};
type InternalRequire = <Name extends keyof Internals>(name: Name) => Internals[Name];

let bindings: Native | undefined;

export const textsHelper: TextsHelper = {
	hideProbesFromNode(internalRequire) {
		const load = internalRequire as InternalRequire;
		const {internalBinding} = load('internal/bootstrap/realm');
		const {prepareStackTraceCallback} = load('internal/errors');
		if (!prepareStackTraceCallback) {
			throw new Error('Node has no callback for stack traces.');
		}

		bindings = {errors: internalBinding('errors'), util: internalBinding('util')};
		keepStacksPlain(bindings, prepareStackTraceCallback);
	},
	watchVmCompilers,
	takeCompilation,
	settleCompilation,
	mendCrashReport: (stack, excerpt) => mendCrashReport(stack, excerpt, bindings),
};
