// Programs that put each *shape* of expression in each *position*, and print all that they can tell of how it ran.

/** The words of a table, which are set apart by line ends or by ` ¦ `. */
const cells = table => table.trim().split(/\n| ¦ /v);

/** Values that are not functions and cannot be iterated, so that most positions throw an error which quotes them. */
const quotedShapes = cells(`
n ¦ o.n ¦ o.no ¦ o[k] ¦ o["n"] ¦ o["a b"] ¦ o[0] ¦ o?.n ¦ o?.[k] ¦ u?.n ¦ o.o.o.no ¦ this.no ¦ this.#p ¦ super.no
f() ¦ f(n) ¦ id(n) ¦ id(u) ¦ id(o).no ¦ id(o)[k] ¦ o.id(n) ¦ o.f() ¦ o?.f() ¦ o.f?.() ¦ o[k]() ¦ f()() ¦ o.push
o.o.push ¦ id(o).push ¦ o?.o.push ¦ o.o[k] ¦ o[id(k)] ¦ o[k + 1] ¦ o[n++] ¦ o.o.call ¦ list.pop() ¦ o.list.pop()
o.list.push(1) ¦ o.list[0] ¦ id.call(o, n) ¦ o.id.apply(o, [n]) ¦ new C ¦ new C(n) ¦ new o.C(n).no
new o.C() ¦ new o.C().push ¦ {} ¦ {n} ¦ {n, k}.no ¦ {...o}.push ¦ [n].no ¦ [...list].no ¦ [[], {}][1] ¦ n = 2 ¦ n += 2
u ??= 2 ¦ n++ ¦ --n ¦ o.n = 2 ¦ o.n += 2 ¦ o.n++ ¦ ++o[k] ¦ o.o.n = id(2) ¦ o.o[k] *= 2 ¦ this.#p++ ¦ free = 2
([n] = list).no ¦ await n ¦ (await o).push ¦ yield n ¦ (yield).no ¦ n + o.n++ ¦ n + n + n++ ¦ id(n) + id(n) + id(n)
(u || o).push ¦ (u || u || o).push ¦ (u ?? {}).push ¦ (n, o).push ¦ (n, n, o).push ¦ (n ? o : u).push ¦ (n != 2).push
(n !== 2).push ¦ (n > 2).push ¦ (!n).push ¦ (typeof n).push ¦ (-1).push ¦ (!0).push ¦ 1e21.push ¦ 2n.push ¦ null
undefined ¦ true.push ¦ /a/gi.push ¦ "é".push ¦ \`a\`.push ¦ \`a\${n}b\${k}\`.push ¦ id\`a\`.push ¦ (class {}).push
(new.target ?? o).push ¦ arguments.push ¦ (#p in o).push ¦ (o.o).push ¦ (o?.o).push ¦ id(...list) ¦ id(o)?.push
o.f().push ¦ (void 0)
`);

const quotingPositions = cells(`
@() ¦ @(1) ¦ @(n, id(k)) ¦ @?.(n) ¦ @\`a\` ¦ new (@) ¦ new (@)(n) ¦ [...@] ¦ id(...@) ¦ list.push(n, ...@) ¦ new C(...@)
for (const x of @); ¦ const [x] = @ ¦ const {x} = @ ¦ const {} = @ ¦ const {x: {y}} = @ ¦ const {[k]: x} = @
const {...x} = @ ¦ [n] = @ ¦ ({n} = @) ¦ ({n: o.n} = @) ¦ const {x: [y] = @} = o ¦ const [[x]] = [@]
for (const {x} of [@]); ¦ (({x}) => x)(@) ¦ (({x} = @) => x)() ¦ new (class { x = @(n); })() ¦ ((x = @(n)) => x)()
@.no.no ¦ @.no.no = 1 ¦ @.no.no++ ¦ @.no[k] += 1 ¦ (class extends (@) {}) ¦ try { throw @; } catch ({x}) {}
`);

/**
With these, V8's words may differ under a recording. It counts the statements of a function, quotes what stands nearby,
or has changed between its versions.
*/
const looseShapes = cells(`
() => {} ¦ async function () { n; } ¦ (() => n)() ¦ (function () { n; n; }).push ¦ id(id)(n) ¦ o?.list.push(1) ¦ {n} = o
delete o.o[k] ¦ (1 + 2).push ¦ o[\`n\`] ¦ [n, , k].no ¦ import("node:os").push ¦ id(list).push(1)
`);
const loosePositions = cells(`
for await (const x of @); ¦ yield* @ ¦ (function * () { yield* @; }).call(this).next() ¦ id(...@, n)
(([x] = @) => x)()
`);

/** Functions that V8 names in a stack trace after the place where they stand. Each hands itself to `run`. */
const functionShapes = cells(`
() => trace() ¦ function () { return trace(); } ¦ class { constructor() { trace(); } } ¦ [() => trace()]
{m: () => trace()} ¦ {m() { trace(); }} ¦ {o: {m: function () { trace(); }}} ¦ id(() => trace()) ¦ n ? () => trace() : u
u || (() => trace()) ¦ first(() => trace(), {timeout: 1}) ¦ first([() => trace()], n, [k]) ¦ new Box(() => trace())
o.id(() => trace()) ¦ {[k + 1]: () => trace()} ¦ (n, () => trace()) ¦ (() => () => trace())()
{...o.none, m: [function () { trace(); }]} ¦ first(() => trace(), () => { o.o.n++; }, list[n + 0]++)
[() => trace(), async () => { for (let x of list) await x; }].reverse()
`);

const namingPositions = cells(`
run(@) ¦ const x = @; run(x) ¦ let x; x = @; run(x) ¦ let x; x ??= @; run(x) ¦ o.x = @; run(o.x) ¦ o.o.x = @; run(o.x)
o[k] = @; run(o[k]) ¦ o["x"] = @; run(o.x) ¦ o.o[k] = @; run(o[k]) ¦ o.x ||= @; run(o.x) ¦ id(o).x = @; run(o.x)
this.x = @; run(this.x) ¦ this.#p = @; run(this.#p) ¦ C.prototype.x = @; run(new C().x) ¦ free = @; run(free)
globalThis.free = @; run(free) ¦ o.x = o.y = @; run(o.x) ¦ const x = o.y = @; run(x) ¦ let y; const x = y = @; run(x)
const {x = @} = o; run(x) ¦ const [x] = [@]; run(x) ¦ ((x = @) => run(x))() ¦ run(new (class { x = @; })().x)
run((class { static x = @; }).x) ¦ run((() => @)()) ¦ run((() => { return @; })()) ¦ run(await (@))
list.push(@); run(list[2]) ¦ try { throw @; } catch (x) { run(x); } ¦ for (const x of [@]) run(x) ¦ o.id(run(@), n)
const x = {y: @}; run(x.y) ¦ run((() => { try { return @; } finally {} })())
function Made() { this.x = @; } run(new Made().x)
`);

/** Things that tell when they are touched. */
const watchedShapes = cells(`
spy({n: 1}) ¦ spy([1, 2]) ¦ spy(id) ¦ Object.create(spy({n: 1})) ¦ Object.setPrototypeOf([1], spy([]))
{get n() { say("get"); return 1; }, set n(x) { say("set"); }, get push() { say("push"); return id; }}
Object.defineProperty([1], 0, {get() { say("get"); }, set(x) { say("set"); }, configurable: true})
{get then() { say("then"); }, get length() { say("length"); return 0; }} ¦ Object.freeze([1]) ¦ new Uint8Array(2)
{toString() { say("text"); return "n"; }, valueOf() { say("number"); return 1; }} ¦ Promise.resolve(1)
`);

const touchingPositions = cells(`
w.n = 2 ¦ w.n++ ¦ w.n += id(1) ¦ w.n ??= 2 ¦ w[0] = 2 ¦ w[0]++ ¦ w[k] &&= 2 ¦ delete w.n ¦ w.length = 0 ¦ w.length--
w.x = () => {} ¦ w.n.x = () => {} ¦ [w.n, w[0]] = list ¦ ({...w}) ¦ [w, {w}] ¦ o[w] = 1 ¦ o[w]++ ¦ delete o[w] ¦ o[w](1)
list[w] = 1 ¦ list.length = w ¦ list.fill(0, w) ¦ list.splice(w, w) ¦ list.push(w) ¦ w.push(1) ¦ w.pop() ¦ w.sort()
w(1) ¦ w.call(o, 1) ¦ [].push.call(w, 1) ¦ [].push.apply(list, w) ¦ list.push(...w) ¦ Object.assign(w, {n: 2})
Object.assign(o, w) ¦ Object.defineProperty(o, w, {}) ¦ Object.defineProperty(o, "x", w) ¦ Reflect.set(w, "n", 2)
Object.freeze(w) ¦ id(w) ¦ new Box(w) ¦ new Map().set(w, w) ¦ new Uint8Array(4).set(w) ¦ await w ¦ yield w ¦ return w
yield* spy([w]) ¦ return ¦ throw w ¦ for (w.n of list); ¦ for (const x in w); ¦ for await (const x of [w]) continue;
try { return w; } finally { n++; } ¦ await (async () => w)()
`);

/** What the cases use. It is a library's, so that its code is not recorded. */
const kit = String.raw`const said = [];
const say = text => { said.push(text); };
const id = value => value;
function Box(value) { this.value = value; }
const traps = new Proxy({}, {get: (_, trap) => (...given) => (say(trap), Reflect[trap](...given))});
const framesOf = error => String(error?.stack).match(/^ +at .*main\.js.*/gm)?.slice(0, 2).join('') ?? '';
function run(value) {
	if (typeof value !== 'function') return run(Object.values(value).at(-1));
	say(value.name);
	return String(value).startsWith('class') ? new value() : value();
}
async function tryAll(cases) {
	const lines = [];
	for (const [title, Case] of cases) {
		const generator = new Case().attempt();
		let ticks = 0;
		let isDone = false;
		const finish = () => { isDone = true; };
		generator.next();
		generator.next().then(finish, finish);
		for (; !isDone; ticks++) await 0;
		lines.push(title + ' => ' + said.splice(0).join(', ') + ', ' + ticks + ' ticks');
	}
	console.log(lines.join('\n'));
}
module.exports = {
	say, id, Box, run, tryAll, first: id, f() {}, C: class {},
	spy: target => new Proxy(target, traps),
	trace: () => say(framesOf(new Error())),
	tell: error => say(error instanceof Error ? error.message + framesOf(error) : typeof error),
};
`;

function caseOf(code) {
	return `[${JSON.stringify(code)}, class Case extends Object { #p = 1; async * attempt() {
let n = 1, u, k = 'n', list = [1, 2], o = {n, id, f, C, list}; o.o = o;
try { ${code}; } catch (error) { tell(error); } }}],`;
}

function isValid(code) {
	try {
		// eslint-disable-next-line no-new, no-new-func -- it is only compiled
		new Function(`[${caseOf(code)}]`);
		return true;
	} catch {
		// A SyntaxError, such as that of an `await` in a field.
		return false;
	}
}

/** Brackets go only around a shape that is more than a chain of members and calls, since V8 quotes by them. */
function placed(shape, position) {
	const needsBrackets = /^[\{\-]|^[^\(\[`]*[ +]|=>|\) \+/v.test(shape) && !/^\(.*\)\.\w+$/v.test(shape);
	return position.replace('@', () => needsBrackets ? `(${shape})` : shape);
}

const crossed = (shapes, positions, join) =>
	shapes.flatMap(shape => positions.map(position => join(shape, position))).filter(code => isValid(code));

/** The code of each case, by what it tries. */
export const tables = {
	quotations: () => crossed(quotedShapes, quotingPositions, placed),
	looseQuotations: () => [
		...crossed(looseShapes, [...quotingPositions, ...loosePositions], placed),
		...crossed(quotedShapes, loosePositions, placed),
	],
	names: () => crossed(functionShapes, namingPositions, (shape, position) =>
		position.replace('=> @', '=> (@)').replace('@', shape)),
	touches: () => crossed(watchedShapes, touchingPositions, (shape, position) => `const w = ${shape}; ${position}`),
};

/** The files of a program that prints a line for each case. */
export function programOf(cases) {
	const main = `const {say, id, Box, run, tryAll, first, f, C, spy, trace, tell} = require('kit');
globalThis.free = 1;
tryAll([\n${cases.map(code => caseOf(code)).join('\n')}\n]);\n`;
	return {'main.js': main, 'node_modules/kit/index.js': kit};
}
