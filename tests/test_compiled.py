"""A kernel's cached code is dropped when a kernel that it calls changes."""

from demarca import compiled


def test_the_cache_key_follows_imported_kernel_files_and_no_others(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_PACKAGE", tmp_path)
    uses_numba = "from demarca.compiled import kernel\n"
    (tmp_path / "terms").mkdir()
    (tmp_path / "top.py").write_text("from demarca.terms import (\n    middle,\n    plain,\n)\n")
    (tmp_path / "terms/middle.py").write_text(uses_numba + "from demarca.leaf import LIMIT\n")

    def key(leaf, plain):
        (tmp_path / "leaf.py").write_text(uses_numba + leaf)
        (tmp_path / "terms/plain.py").write_text(plain)
        compiled._imported_kernel_files.cache_clear()
        return compiled._stamp.__wrapped__(tmp_path / "top.py")

    assert key("LIMIT = 1", "a = 1") == key("LIMIT = 1", "a = 2") != key("LIMIT = 2", "a = 2")
