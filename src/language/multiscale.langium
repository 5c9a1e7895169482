grammar Multiscale

entry Document:
    statements+=Statement*;

Statement:
    Definition | Setting | Unknowns | Equality | Boundary | Sweep | Expect;

Definition:
    (
        word=('param' | 'scale' | 'region' | 'side' | 'reference' | 'output') declared=Declared
        | word=('let' | 'coefficient') declared=Declared ('(' parameters+=Declared (',' parameters+=Declared)* ')')?
    )
    '=' value=Expression;

Setting:
    word=('domain' | 'mesh' | 'method' | 'time') value=Expression;

Unknowns:
    word='unknown' names+=Declared (',' names+=Declared)* (':' type=Word)?;

Equality:
    word=('equation' | 'initial') left=Expression '=' right=Expression;

Boundary:
    word='boundary' sides+=Expression (',' sides+=Expression)* ':' left=Expression (equated?='=' right=Expression)?;

Sweep:
    word='sweep' declared=Declared 'in' values=Expression;

Expect:
    word='expect' subject=Operand relation=('=' | '<' | '<=' | '>' | '>=') value=Expression
    ('within' tolerance=Expression (percent?='%')?)?;

// The operators stand side by side, and precedence.ts groups them. With a rule for each of the ten levels, every
// bracket would cost three times the stack, and every operand three times the nodes.
Expression:
    operands+=Operand (
        operators+=('or' | 'and' | '<' | '<=' | '>' | '>=' | '==' | '!=' | '..' | '+' | '-' | '*' | '/' | '^')
        operands+=Operand
    )*;

Operand:
    prefixes+=Prefix* atom=Atom suffixes+=Suffix*;

// `if … then … else` is the loosest prefix operator, so it may stand as any last operand.
Prefix:
    {infer Unary} operator=('-' | '+' | 'not')
    | {infer Branch} 'if' condition=Expression 'then' yes=Expression 'else';

Atom:
    {infer Numeral} text=NUMBER
    | {infer Quotation} text=STRING
    | {infer Use} target=[Declared:ID]
    | {infer Group} '(' inner=Expression ')'
    | {infer List} '[' (entries+=Expression (',' entries+=Expression)*)? ']';

Suffix:
    {infer Call} '(' (arguments+=Argument (',' arguments+=Argument)*)? ')'
    | {infer Index} '[' indices+=Expression (',' indices+=Expression)* ']'
    | {infer Member} '.' target=[Declared:ID];

// As a label, a labeled value or a member, a reserved word arrives as an ID: see syntax/statements.ts.
Argument:
    (label=Word '=')? value=Expression;

Declared:
    name=ID;

Word:
    text=ID;

hidden terminal SPACE: /[\s\u200b]+/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
hidden terminal LINE_COMMENT: /\/\/[^\n\r]*/;
terminal NUMBER: /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][\-+\u2212]?\d+)?(?:i(?![\p{L}\p{M}\p{N}_]))?/u;
terminal ID: /[\p{L}_][\p{L}\p{M}\p{N}_]*|`[^`\n\r]+`/u;
terminal STRING: /"[^"\n\r]*"/;
