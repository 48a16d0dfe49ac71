// Says why a variable that the source declares has no value where the program is stopped.
import {isSurelyUninitialized, visibleNamesAt, type ScriptPoint} from '../../sources/names.js';
import {whyUnavailable} from '../../sources/variables/rewrite.js';
import {viewAt, type VariableView} from '../../sources/variables/view.js';
import type {EvaluationProblem} from '../model.js';

export type Explanation = {message: string; problem: EvaluationProblem};

/** `isSure` if the place alone proves it. Otherwise it is so only if the variable's value is `undefined`. */
export type Uninitialized = {explanation: Explanation; isSure: boolean};

function notInitialized(name: string, line: number): Explanation {
	const message = `ReferenceError: ${name} is not initialized yet: its declaration at line ${line} has not run.`;
	return {message, problem: 'uninitialized'};
}

function notCaptured(name: string, line: number): Explanation {
	const message = `ReferenceError: ${name} (line ${line}) is not available here: `
		+ 'V8 keeps only the outer variables that a closure captures, once they are initialized. Try "up".';
	return {message, problem: 'other'};
}

/** The script's own declaration of a name, for code whose original has no known scopes. */
async function declarationOf(
	name: string,
	place: ScriptPoint,
): Promise<{original: string; line: number; isUninitialized: boolean} | undefined> {
	const {script, point} = place;
	const visible = await visibleNamesAt(place);
	const bindings = visible.bindings(new Set([name]));
	const binding = bindings.findLast(candidate => candidate.original === name)
		?? bindings.find(candidate => candidate.name === name);
	return binding && {
		original: binding.original,
		line: script.locate(script.pointAt(binding.at)).line,
		isUninitialized: script.outline.isUninitialized(binding, script.offsetOf(point)),
	};
}

/** Present if the variable's declaration may not have run yet. `name` is as the source has it. */
export async function findUninitialized(name: string, place: ScriptPoint): Promise<Uninitialized | undefined> {
	const view = await viewAt(place);
	if (view) {
		const variable = view.scope.lookUp(name);
		if (!variable || !view.locate([variable])[0]!.isUnready) {
			return undefined;
		}

		return {explanation: notInitialized(name, view.file.lineOf(variable.at)), isSure: true};
	}

	const declared = await declarationOf(name, place);
	if (!declared?.isUninitialized) {
		return undefined;
	}

	const {script, point} = place;
	const offset = script.offsetOf(point);
	const declaration = script.outline.declarationsAt(offset, other => other.name === name).get(name);
	const isSure = !script.map && declaration !== undefined && isSurelyUninitialized(script, declaration, offset);
	return {explanation: notInitialized(declared.original, declared.line), isSure};
}

/** The explanation uses the variable's name in the original, which V8 does not know. */
function whyMissingInOriginal(compiledName: string, view: VariableView, code: string): Explanation | undefined {
	const inView = view.locate([...view.variables, view.scope.lookUp('this')!]);
	const located = inView.find(({home}) => home?.root === compiledName && code.includes(home.code));
	if (!located) {
		return undefined;
	}

	const {variable, isUnready} = located;
	const line = view.file.lineOf(variable.at);
	if (isUnready) {
		return notInitialized(variable.name, line);
	}

	const isCompilersDoing = view.isLocal(variable) || variable.isImplicit;
	return isCompilersDoing
		? {message: `ReferenceError: ${whyUnavailable(view, located)}`, problem: 'other'}
		: notCaptured(variable.name, line);
}

/** For when V8 has thrown a ReferenceError for a name while it ran `code`. Nothing if the source lacks the name too. */
export async function whyMissing(
	compiledName: string,
	place: ScriptPoint,
	code: string,
): Promise<Explanation | undefined> {
	const view = await viewAt(place);
	if (view) {
		return whyMissingInOriginal(compiledName, view, code);
	}

	const declared = await declarationOf(compiledName, place);
	if (!declared) {
		return undefined;
	}

	const explain = declared.isUninitialized ? notInitialized : notCaptured;
	return explain(declared.original, declared.line);
}
