"""How a document looks: its semantic tokens, and its layout."""

from __future__ import annotations

from lsprotocol import types as lsp
from pygments.token import Token, is_token_subtype

from beryl_transpile.diagnostics import CompileError
from beryl_transpile.editor.documents import LINE_END, Document, reading
from beryl_transpile.formatting.printer import formatted
from beryl_transpile.review.lexer import BerylLexer

# The most particular kind of token first.
_TYPES = {
    Token.Comment: "comment",
    Token.Keyword.Type: "type",
    Token.Keyword: "keyword",
    Token.Name.Variable: "variable",
    Token.Name.Label: "property",
    Token.Name.Builtin: "macro",
    Token.Name.Constant: "enumMember",
    Token.Name.Function: "function",
    Token.String: "string",
    Token.Number: "number",
    Token.Operator: "operator",
}
LEGEND = lsp.SemanticTokensLegend(list(_TYPES.values()), [])


def semantic_tokens(document: Document) -> lsp.SemanticTokens:
    """Each is placed relative to the one before, and none spans lines."""
    data: list[int] = []
    line = column = last_line = last_column = 0
    for _, token, value in BerylLexer().get_tokens_unprocessed(reading(document).source.text + "\n"):
        type = next((index for index, kind in enumerate(_TYPES) if is_token_subtype(token, kind)), None)
        for index, piece in enumerate(value.split("\n")):
            if index:
                line, column = line + 1, 0
            length = document.columns.units(piece)
            if piece and type is not None:
                data += [line - last_line, column - last_column * (line == last_line), length, type, 0]
                last_line, last_column = line, column
            column += length
    return lsp.SemanticTokens(data)


def formatting(document: Document) -> list[lsp.TextEdit]:
    known = reading(document)
    if isinstance(known.analysed, CompileError):
        return []
    source = known.source
    text = "\ufeff" * source.text.startswith("\ufeff") + formatted(source)
    if text == source.text:
        return []
    line_end = found[0] if (found := LINE_END.search(document.text)) else "\n"
    # Past a last line that has no end, or Neovim would add a second one.
    whole = lsp.Range(lsp.Position(0, 0), lsp.Position(source.text.removesuffix("\n").count("\n") + 1, 0))
    return [lsp.TextEdit(whole, text.replace("\n", line_end))]
