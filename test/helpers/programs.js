// Generates programs whose result tells the order in which each part of them ran.
import fc from 'fast-check';

const variable = fc.constantFrom('a', 'b');
const digit = fc.integer({min: 0, max: 9});

/** One of some templates, each of whose `$1`, `$2`... is filled from its arbitrary. */
export function filled(templates, ...parts) {
	const fill = values => values[0].replaceAll(/\$(\d)/gv, (_, index) => values[index]);
	return fc.tuple(fc.constantFrom(...templates), ...parts).map(values => fill(values));
}

const {statement} = fc.letrec(tie => {
	const [place, expression, inner] = [tie('place'), tie('expression'), tie('statement')];
	return {
		place: fc.oneof(
			{maxDepth: 2},
			variable,
			fc.constantFrom('o.x', 'o.live', 'this.x', 'see(o).y', 'list[0]', 'proxy.z'),
			filled(['o[see("x")]', 'see(list)[($1) & 3]'], expression),
		),
		expression: fc.oneof(
			{maxDepth: 3},
			digit,
			place,
			filled([
				'($1 = $2)',
				'($1 += $2)',
				'($1 ||= $2)',
				'($1 &&= $2)',
				'$1++',
				'(--$1)',
				'([$1] = [$2])[0]',
				'({k: $1 = 2} = {k: $2}).k',
			], place, expression),
			filled([
				'(see($1) + see($2))',
				'($1 ? $2 : 0)',
				'list.push($1, $2)',
				'list.splice(($1) & 1, 1, $2).length',
				'map.set($1, $2).size',
				'(() => ({k: $1, j: $2}))().k',
				'new Box($1).add($2)',
				'(o.none?.push($1) ?? $2)',
				'((f = () => $1).name.length + f() + ($2))',
				'Object.assign(o, {x: $1}, {y: $2}).x',
			], expression, expression),
		),
		statement: fc.oneof(
			{maxDepth: 3},
			filled([
				'see($1);',
				'see(await ($1));',
				'{ const c = $1; see(() => c); }',
				'delete o.x, see($1);',
			], expression),
			filled([
				'if ($1) $2 else $3',
				'for (let i = 0; i < 2; i++) { later.push(() => i); $2 }',
				'for (const item of twice($1)) { see(item); $2 }',
				'try { $2 throw $1; } catch (error) { see(error); } finally { $3 }',
				'do { $2 if ($1) break; $3 } while (see(0));',
				'switch (($1) & 1) { case 0: $2 default: $3 }',
			], expression, inner, inner),
		),
	};
});

/** The text of an async function that gives its log. */
export const programs = fc.array(statement, {minLength: 1, maxLength: 4}).map(statements => `async function () {
	const log = [], later = [], list = [1, 2], map = new Map();
	let a = 1, b = 2, f;
	const see = value => (log.push(typeof value === 'function' ? value() : \
typeof value === 'object' ? 'object' : value), value);
	const o = {x: 1, y: 2, get live() { return see('get').length; }, set live(value) { see('set'); }};
	const proxy = new Proxy({z: 1}, new Proxy({}, {get: (_, trap) => (see(trap), Reflect[trap])}));
	class Box { #held; constructor(held) { this.#held = held; } add(more) { return this.#held += more; } }
	function * twice(value) { try { yield value; yield value; } finally { see('closed'); } }
	await (${statements.join('').includes('await') ? 'async ' : ''}\
function (a, b) { ${statements.join('\n')} see(a); see(b); }).call({x: 4}, a, b);
	return JSON.stringify([log, later.map(read => read()), a, b, o, list, [...map]]);
}`);
