// The variables that the original has in view at a place of a compiled script, and what each became.
import {ignoreUserError} from '../../support/refusals.js';
import type {Origin} from '../compiled/origins.js';
import type {Point, Script} from '../script.js';
import type {Scripts} from '../scripts.js';
import {compiledFileOf, type CompiledFile} from './compiled-file.js';
import {formsOf} from './forms.js';
import {
	functionOf, homesOf, type Home, type Standpoint,
} from './homes.js';
import {implicitHome} from './receivers.js';
import {fieldScope, type WrittenScope, type WrittenVariable} from './written-scopes.js';

/** A point together with its script. If the function there `isReturning`, its blocks have ended. */
export type ScriptPoint = {scripts: Scripts; script: Script; point: Point; isReturning?: boolean};

/** One variable of the original, as it can be read from one place. */
export type VariableInView = {
	variable: WrittenVariable;
	/** Without one, its value cannot be had. */
	home: Home | undefined;
	/**
	Whether its declaration has yet to run. Its home may hold anything then, such as a value from a loop's last turn.
	*/
	isUnready: boolean;
};

/** The names that Node gives a CommonJS module. */
export const wrapperNames = ['exports', 'require', 'module', '__filename', '__dirname'];

function isImplicit(variable: WrittenVariable): boolean {
	return variable.isImplicit === true && (variable.name === 'this' || variable.name === 'arguments');
}

/** The original's variables, as seen from one place in the compiled script. */
export class VariableView implements Standpoint {
	/** `offset` is in the script, and `at` in the original. */
	constructor(
		readonly file: CompiledFile,
		readonly offset: number,
		readonly at: number,
		readonly scope: WrittenScope,
	) {}

	/** All that a user would look for, the outermost scope first, without those that an inner one hides. */
	get variables(): WrittenVariable[] {
		const isListed = ({name, member, isImplicit, uses}: WrittenVariable): boolean => !member
			&& name !== 'this'
			&& (!isImplicit || uses.some(({role}) => role !== 'declaration'));
		return this.scope.chain.toReversed()
			.flatMap(scope => [...scope.variables.values()])
			.filter(variable => isListed(variable) && this.scope.lookUp(variable.name) === variable);
	}

	isLocal(variable: WrittenVariable): boolean {
		return variable.scope.function === this.scope.function;
	}

	/** Finds where each variable has its value. It gives no home that would show a wrong value. */
	locate(variables: WrittenVariable[]): VariableInView[] {
		const homes = homesOf(this, variables.filter(variable => !isImplicit(variable)));
		return variables.map(variable => {
			const home = isImplicit(variable) ? implicitHome(this, variable) : homes.get(variable);
			const isMisleading = home && (this.#isShared(variable, home) || this.#isPutOff(variable, home));
			return {variable, home: isMisleading ? undefined : home, isUnready: this.#isUnready(variable, home)};
		});
	}

	/**
	Whether the script has a variable of this name here which the original does not: one from another block, or a
	minifier's.
	*/
	hasStray(name: string): boolean {
		const declaration = this.file.declarationOf(name, this.offset);
		if (!declaration || wrapperNames.includes(name)) {
			return false;
		}

		const {written, script} = this.file;
		return written.byName.has(name) || script.originalName({text: name, at: declaration.at}) !== name;
	}

	/**
	Babel keeps an exported variable twice: as itself, and as a property of `exports`. This gives the code of the
	second.
	*/
	exportedCopyOf({variable, home}: VariableInView): string | undefined {
		const copy = `exports.${variable.name}`;
		const hasCopy = variable.isExported && home && this.file.code.includes(`${copy} = ${home.code} = `);
		return hasCopy ? copy : undefined;
	}

	#isUnready(variable: WrittenVariable, home: Home | undefined): boolean {
		const isPassedByPattern = variable.at + variable.name.length < this.at && this.at < (variable.patternEnd ?? 0);
		if (isPassedByPattern) {
			return false;
		}

		// If the home is itself a `let` or a `const`, the script tells more exactly than the original.
		const declaration = home?.code === home?.root ? home?.declaration : undefined;
		if (declaration?.readyAt !== undefined) {
			return this.file.script.outline.isUninitialized(declaration, this.offset);
		}

		return this.isLocal(variable) && this.at < (variable.readyAt ?? 0);
	}

	/** Whether the home has yet to be filled: Babel gathers a rest parameter only just before its first use. */
	#isPutOff(variable: WrittenVariable, {code}: Home): boolean {
		const {outline} = this.file.script;
		const forms = variable.scope.parameters.includes(variable) ? formsOf(this.file, variable) : [];
		const places = forms.find(form => form.code === code)?.places;
		const gathering = places?.find(({use}) => use.role === 'declaration')?.offset;
		if (gathering === undefined || gathering <= this.offset) {
			return false;
		}

		const span = outline.functionAt(gathering);
		return span !== undefined && span.body < gathering && span === outline.functionAt(this.offset);
	}

	/**
	A block's variable that no closure uses may become one `var` for all turns of a loop, or for several blocks.
	By the time that a closure from that block runs, the value may be another's.
	*/
	#isShared(variable: WrittenVariable, {declaration}: Home): boolean {
		if (!declaration || variable.scope.kind !== 'block' || this.isLocal(variable)) {
			return false;
		}

		const span = functionOf(this.file, declaration);
		const isHoisted = declaration.scope.start === (span?.start ?? 0) && span?.lowered !== 'loop';
		return isHoisted && variable.uses.every(({scope}) => scope.function === variable.scope.function);
	}
}

/**
A map may mark only the start of a statement or a line. Where the compiler has left the text alone, that tells the
rest.
*/
function refined({code, original: {text}}: CompiledFile, at: number, from: number, offset: number): number {
	const indentOf = (source: string, start: number): number => source.slice(start, start + 200).search(/[^\t ]|$/v);
	const start = at + indentOf(text, at);
	const passed = code.slice(from + indentOf(code, from), offset);
	return text.startsWith(passed, start) ? start + passed.length : start;
}

type Whereabouts = {at: number; scope: WrittenScope};

/** Where the map alone puts an offset of the script. */
function byMap(file: CompiledFile, offset: number): Whereabouts | undefined {
	const link = file.linkBefore(offset);
	if (!link) {
		return undefined;
	}

	const {outline} = file.script;
	const at = refined(file, link.at, link.offset, offset);
	const isExact = file.original.text.endsWith(file.code.slice(link.offset, offset).trimStart(), at);
	const around = outline.functionsAround(offset);
	const running = around[0];
	// The map does not see that a function has begun since, so the original's scopes would be the wrong ones.
	if (!isExact && running && link.offset < running.start && running.start < offset && !running.lowered) {
		return undefined;
	}

	// Code that follows a function has that function's last place, if it has none of its own.
	const scope = file.written.top.innermostAt(at);
	const ended = isExact ? undefined : outline.functionAt(link.offset);
	const isBorrowed = ended && !around.includes(ended) && !ended.lowered && link.offset > ended.start;
	return {at, scope: isBorrowed ? scope.function.outer ?? scope : scope};
}

/** Where an offset is in the original, if it has been paired with a statement there. */
function byOrigin(file: CompiledFile, origin: Extract<Origin, {position: unknown}>, place: ScriptPoint): Whereabouts {
	const {script, point, isReturning} = place;
	const at = file.original.offsetOf(origin.position);
	const {start, end} = origin.kind === 'written' ? origin.source : {start: at, end: at + 1};
	let scope = file.written.top.innermostAt(Math.max(start, Math.min(at, end - 1)));
	// The statement may end with a function, which is not the one that runs.
	while (scope.function.start > start) {
		scope = scope.function.outer!;
	}

	// V8 gives the code that sets a class's fields the place of the class itself, whose scopes are not those that run.
	if (origin.kind === 'written' && origin.source.isInClass && !scope.function.kind.endsWith('field')) {
		const isLowered = !script.generatedCode?.atPlace(script.offsetOf(point), isReturning)?.isInClass;
		return {at, scope: fieldScope(isLowered ? 'static field' : 'field', {start: at, end: at}, scope)};
	}

	return {at, scope};
}

async function compiledFileAt({scripts, script}: ScriptPoint, file: string): Promise<CompiledFile | undefined> {
	const original = await scripts.originalText(script, file).catch(ignoreUserError);
	return original && compiledFileOf(script, file, original);
}

/** Nothing for a script without a map, for a compiler's own code, and where the original cannot be read or parsed. */
export async function viewAt(place: ScriptPoint): Promise<VariableView | undefined> {
	const {scripts, script, point, isReturning} = place;
	if (!script.map) {
		return undefined;
	}

	await scripts.load(script);
	const origin = script.originAt(point);
	const paired = origin && 'position' in origin ? origin : undefined;
	const position = paired?.position ?? script.map.original(script.mapPositionOf(point));
	if (!position || !script.text || origin?.kind === 'helper') {
		return undefined;
	}

	const file = await compiledFileAt(place, position.file);
	if (!file) {
		return undefined;
	}

	const offset = script.offsetOf(point);
	const found = paired ? byOrigin(file, paired, place) : byMap(file, offset);
	if (!found) {
		return undefined;
	}

	const hasEnded = isReturning && !script.outline.functionsAround(offset)[0]?.lowered;
	return new VariableView(file, offset, found.at, hasEnded ? found.scope.function : found.scope);
}
