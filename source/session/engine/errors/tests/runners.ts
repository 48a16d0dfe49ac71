// The places in each test runner's own code that tell tdbg of a failed test. They are found by their text, so that one
// pattern serves many versions. The expressions here run in the runner's frame, on its own variables.

/**
A place where a runner decides that a test has failed. Its code may name the groups of its pattern, as `$1`.

The user's frames that are on the stack there are those of the `assertion` itself, if that does not throw or has yet to,
or else those of a `report` of an error from elsewhere, such as `done(error)`. Otherwise they have no part in it.
*/
export type VerdictHook = {
	kind: 'verdict';
	/** False where the failure does not count: the test is expected to fail, say, or will be tried again. */
	condition: string;
	/** Gives a `Verdict` of agent/helper/failed-tests.ts. */
	verdict: string;
	callers?: 'assertion' | 'report';
};

export type Hook =
	| VerdictHook
	/** An assertion library is making an error, which it is about to throw. */
	| {kind: 'assertion'}
	/** A runner is about to give up on threads that it has not heard from. `excuse` has it wait another `period`. */
	| {kind: 'patience'; period: string; excuse: string}
	/** It makes no pause, as its condition does the work. */
	| {kind: 'patch'; condition: string};

/** The hook is at the first place to stop from the end of each match of `after`, in the files that match `file`. */
export type PlacedHook = Hook & {file: RegExp; after: RegExp};

/** Code that gives the names of a test and of the groups around it, outermost first. */
function pathOf(test: string, parent: string, name: string): string {
	const path = `(function up(it) { return it ? [...up(it.${parent}), it.${name}] : []; })(${test})`;
	return `${path}.filter(it => it && it !== "ROOT_DESCRIBE_BLOCK" && it !== "<root>").join(" > ")`;
}

const mocha: PlacedHook[] = [{
	kind: 'verdict',
	file: /\/mocha\/lib\/runner\.c?js$/v,
	after: /(?=\+\+this\.failures)/gv,
	condition: 'true',
	verdict: `{test, error: err, title: ${pathOf('test', 'parent', 'title')}}`,
	callers: 'report',
}];

const circus = /\/jest-circus\/build\/(?:eventHandler|(?:legacy[^\/]*\/)?jestAdapterInit)\.js$/v;
const circusCase = (name: string): RegExp => new RegExp(String.raw`case '${name}':\s*\{(?=\s*(?:\/\/|const))`, 'gv');
/** Older versions keep their state under a symbol that is not registered. */
const circusState = 'globalThis[Object.getOwnPropertySymbols(globalThis)'
	+ '.find(key => key.description === "JEST_STATE_SYMBOL")]';

function isJestsLastTry(test: string): string {
	const ofGroup = `Number(${circusState}?.describeRetryOptions?.get(it)?.numRetries) || 0`;
	const ofGroups = `(function up(it) { return it ? Math.max(up(it.parent), ${ofGroup}) : 0; })(${test}?.parent)`;
	// Jest has a variable named `Symbol`, which V8 drops.
	const ofFile = 'Number(globalThis[globalThis.Symbol.for("RETRY_TIMES")]) || 0';
	return `!(${test}?.invocations <= Math.max(${ofFile}, ${ofGroups}))`;
}

function jestVerdict(test: string, error: string, condition = 'true'): VerdictHook {
	return {
		kind: 'verdict',
		condition: `${condition} && ${isJestsLastTry(test)}`,
		verdict: `{test: ${test}, error: ${error}, title: ${pathOf(test, 'parent', 'name')}}`,
	};
}

/** Of tests that run at once, Jest's state does not say which one is asserting. */
const runningJestTest = `[${circusState}?.currentlyRunningTest].find(it => !it?.concurrent)`;

const isJestsTimeout = '(typeof event.error === "string" && event.error.startsWith("Exceeded timeout"))';

const jest: PlacedHook[] = [
	// A timeout often follows from a rejection that nothing handled, which gets the stop when the test is done.
	{
		file: circus,
		after: circusCase('test_fn_failure'),
		kind: 'verdict',
		condition: `!(${isJestsTimeout} && event.test.unhandledRejectionErrorByPromise?.size)
			&& ${isJestsLastTry('event.test')}`,
		verdict: `{
			test: event.test,
			error: event.error,
			title: ${pathOf('event.test', 'parent', 'name')},
			message: ${isJestsTimeout} ? event.error : undefined,
		}`,
	},
	{
		file: circus,
		after: circusCase('hook_failure'),
		...jestVerdict('event.test', 'event.error'),
		verdict: `{
			test: event.test,
			error: event.error,
			title: ${pathOf('event.test ?? event.describeBlock', 'parent', 'name')} || event.hook.type,
		}`,
	},
	// An error that nothing caught. A rejection may yet be handled, and counts only when the test is done.
	{file: circus, after: circusCase('error'), ...jestVerdict(runningJestTest, 'event.error', '!event.promise')},
	{
		file: circus,
		after: /case 'test_done':\s*\{(?=\s*event\.test\.duration)/gv,
		...jestVerdict('event.test', '[event.test.errors.at(-1)].flat()[0]', 'event.test.errors.length > 0'),
	},
	// `expect.assertions` is checked after that.
	{
		file: circus,
		after: /(?=test\.errors\.push\(\.\.\.failures|test\.errors = test\.errors\.concat\(errors)/gv,
		...jestVerdict('test', 'failures[0].error', 'failures.length > 0'),
	},
	// A snapshot fails its test without a throw.
	{
		file: /\/expect\/build\/index\.js$/v,
		after: /\} else \{(?=\s*\S+ \S+\.suppressedErrors\.push\(error\))/gv,
		...jestVerdict(runningJestTest, 'error'),
		callers: 'assertion',
	},
	{kind: 'assertion', file: /\/expect\/build\/index\.js$/v, after: /(?=const message = getMessage\()/gv},
];

const vitestRunner = /\/@vitest\/runner\/dist\/(?:index|chunk-[\w\-]+)\.js$/v;

/** The stack of a timeout leads to where the test was defined, which is no place to stop. */
function vitestVerdict(task: string, error: string, condition: string): VerdictHook {
	const first = `[${error}].flat().map(it => it instanceof AggregateError ? it.errors[0] ?? it : it)[0]`;
	return {
		kind: 'verdict',
		condition,
		verdict: `{
			test: ${task},
			error: ${first},
			title: ${pathOf(task, 'suite', 'name')},
			stack: /^(Test|Hook) timed out in /.test(${error}?.message) ? "" : undefined,
		}`,
	};
}

function countsInVitest(task: string): string {
	const retries = `${task}.retry?.count ?? (Number(${task}.retry) || 0)`;
	return `!${task}.fails && (${task}.result?.retryCount ?? 0) >= (${retries})`;
}

/** `context.skip()` and a cancelled run end a test by an error too. */
const isVitestsSkip = (error: string): string => `/^(Pending|TestRunAbort)Error$/.test(${error}?.constructor?.name)`;

const vitest: PlacedHook[] = [
	{
		file: vitestRunner,
		after: /(?=failTask\((\w+)\.result, (\w+))/gv,
		...vitestVerdict('$1', '$2', `${countsInVitest('$1')} && !${isVitestsSkip('$2')}`),
	},
	// A test may turn out to have no further try. By then only a copy of its error is left.
	{
		file: vitestRunner,
		after: /(?=test\.result\.duration = )/gv,
		...vitestVerdict('test', 'Object.assign(new Error(), test.result.errors?.[0])', 'test.result.state === "fail"'),
	},
	// `expect.soft`.
	{
		file: /\/@vitest\/expect\/dist\/index\.js$/v,
		after: /function handleTestError\(test, err\) \{/gv,
		...vitestVerdict('test', 'err', countsInVitest('test')),
		callers: 'assertion',
	},
	// An error that nothing caught fails the run, and belongs to no test.
	{
		kind: 'verdict',
		file: /\/vitest\/dist\/chunks\/(?:init|execute)\.[\w\-]+\.js$/v,
		after: /function catchError\(err, type, event\) \{/gv,
		condition: 'process.listeners(event).length <= 1',
		verdict: '{error: err}',
	},
	// Besides its timer, Vitest has the clock say whether a test took too long.
	{
		kind: 'patch',
		file: vitestRunner,
		after: /(?=if \((now[\w$]*\(\) - startTime >= timeout)\))/gv,
		condition: '$1 && void (timeout += $bridge.failure.stoppedSince(startTime))',
	},
];

/** An assertion of AVA's throws a bare `TestFailure`, and keeps what it has to say in an error of its own. */
const avasMessage = String.raw`[
	"TestFailure: The test has failed",
	[error.assertion, error.message].filter(Boolean).join(": "),
	...error.formattedDetails.flatMap(({label, formatted}) => [label, formatted]),
].filter(Boolean).join("\n")`;

/** AVA also wraps what a test throws in such an error. */
const avasVerdict = (error: string): string => `(error => ({
	test: this,
	title: this.title,
	...!(error instanceof AssertionError) ? {error} : !error.assertion && error.cause !== undefined
		? {error: error.cause}
		: {error, message: ${avasMessage}, stack: error.assertionStack, thrown: this.testFailure ?? undefined},
}))(${error})`;

const avaTest = /\/ava\/lib\/test\.js$/v;
/** A test is `inline` if it is an attempt of `t.try`. */
const countsInAva = '!this.metadata.failing && !this.metadata.inline';

const ava: PlacedHook[] = [
	{
		kind: 'verdict',
		file: avaTest,
		after: /\tsaveFirstError\(error\) \{/gv,
		condition: `!this.assertError && ${countsInAva}`,
		verdict: avasVerdict('error'),
		callers: 'assertion',
	},
	// The first assertion of a file may fail before the hook above is in.
	{
		kind: 'verdict',
		file: avaTest,
		after: /(?=this\.finishing = true)/gv,
		condition: `this.assertError && ${countsInAva}`,
		verdict: avasVerdict('this.assertError'),
	},
	{
		kind: 'verdict',
		file: /\/ava\/lib\/worker\/base\.js$/v,
		after: /process\.on\('uncaughtException', error => \{/gv,
		condition: 'error?.name !== "TestFailure"',
		verdict: '{error}',
	},
	{
		kind: 'patience',
		file: /\/ava\/lib\/api\.js$/v,
		after: /(?=if \(Date\.now\(\) >= this\.ignoreUntil\))/gv,
		period: 'this.waitMs',
		excuse: 'this.ignoreFor(this.waitMs * 0.9), this.debounce()',
	},
];

const chai: PlacedHook = {
	kind: 'assertion',
	file: /\/(?:chai\/(?:chai|index)|assertion-error\/index)\.js$/v,
	after: /constructor\(message = .Unspecified AssertionError.*\{|^function AssertionError ?\(message.*\{/gmv,
};

export const placedHooks: PlacedHook[] = [...mocha, ...jest, ...vitest, ...ava, chai];

/** A failure of these kinds only follows from another. */
const secondHandFailures = '["subtestsFailed", "cancelledByParent", "parentAlreadyFinished"]';
/** The failure of any other hook becomes that of its test at once, unless the test has failed already. */
const isReportedLate = '(this.hookType === "before" || this.hookType === "after" && !this.parentTest?.parent)';

/** For the call of `Test.prototype.fail` in node:test, whose code takes no breakpoint by line. */
export const nodeTestHook: VerdictHook = {
	kind: 'verdict',
	condition: `this.error === null && !this.isTodo && !this.skipped && !this.expectFailure
		&& !${secondHandFailures}.includes(err?.failureType) && (!this.hookType || ${isReportedLate})`,
	verdict: `{
		test: this,
		error: err?.code === "ERR_TEST_FAILURE" ? err.cause : err,
		title: ${pathOf('this.hookType ? this.parentTest : this', 'parent', 'name')} || this.hookType,
	}`,
};
