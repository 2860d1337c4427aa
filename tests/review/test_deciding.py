"""The reviewing bar, in Chromium."""

from kensan import api


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def wait_for(tab, words):
    tab.locator("#review-status", has_text=words).wait_for()


def chosen(tab):
    return tab.locator("#review-value b").first.inner_text()


def test_keys_decide_move_on_and_undo(squares, serve, open_tab, logged):
    tab = open_tab(serve(squares).url)
    assert chosen(tab) == "194"
    press(tab, "c", "e", *"226", "Enter", "x", "u")
    wait_for(tab, "Saved")
    assert logged(squares) == [
        [("194", "confirmed", "144")],
        [("275", "confirmed", "226")],
        [("374", "accepted", "")],
        3,
    ]
    assert (chosen(tab), tab.inner_text("#review-count")) == ("374", "2 of 3 decided")
    note = "</script><img src=x> cx"
    press(tab, "n")
    tab.keyboard.type(note)
    press(tab, "Enter")
    wait_for(tab, "Saved")
    tab.reload()
    assert note in tab.inner_text("#review-value")
    assert not tab.errors


def test_a_group_is_one_action(squares, serve, open_tab, logged):
    tab = open_tab(serve(squares).url)
    tab.click("#review-buttons >> text=Not an error")
    tab.click("#review-buttons >> text=All shown")
    tab.click("text=Confirm all")
    wait_for(tab, "Saved")
    assert logged(squares)[1] == [("275", "confirmed", "225"), ("374", "confirmed", "324")]
    tab.reload()
    press(tab, "u")
    wait_for(tab, "up to date")
    assert tab.inner_text("#review-count") == "1 of 3 decided"
    assert not tab.errors


def test_a_misreading_is_checked_again_and_the_filter_kept(squares, serve, open_tab, logged):
    tab = open_tab(serve(squares).url)
    tab.fill("main input[type=search]", "n^2")
    press(tab, "Tab")
    tab.click("#review-buttons >> text=Next undecided")
    assert chosen(tab) == "275"
    press(tab, "r", *"225", "Enter")
    wait_for(tab, "up to date")
    assert (chosen(tab), tab.inner_text("#review-count")) == ("374", "1 of 3 decided")
    assert tab.input_value("main input[type=search]") == "n^2"
    assert not tab.errors


def test_two_tabs_do_not_overwrite_each_other(squares, serve, open_tab, logged):
    address = serve(squares).url
    first, second = open_tab(address), open_tab(address)
    press(first, "c")
    wait_for(first, "Saved")
    with second.expect_navigation():
        press(second, "x")
    wait_for(second, "another window")
    assert "confirmed" in second.inner_text("#review-value")
    assert logged(squares) == [[("194", "confirmed", "144")]]


def test_a_failure_to_save_is_said_and_taken_back(squares, serve, open_tab):
    server = serve(squares)
    tab = open_tab(server.url)
    (squares / "decisions.jsonl").mkdir()
    press(tab, "c")
    wait_for(tab, "Not saved")
    assert (chosen(tab), tab.inner_text("#review-count")) == ("194", "0 of 3 decided")


def test_an_entry_is_decided_with_the_values_that_follow_from_it(tmp_path, serve, open_tab, logged):
    steps = ["a\t12\t", "b\t194\ta^2", "c\t388\t2*b", "d\t63\t3*a"]
    rows = "".join(f"{line}\t{step}\n" for line, step in enumerate(steps, 1))
    (tmp_path / "steps.tsv").write_text(f"line\tname\tprinted\tformula\n{rows}")
    api.check(tmp_path / "steps.tsv", out=tmp_path / "report")
    tab = open_tab(serve(tmp_path / "report").url)
    press(tab, "g", "c")
    wait_for(tab, "Saved")
    assert logged(tmp_path / "report") == [[("194", "confirmed", "144"), ("388", "confirmed", "288")]]
    assert chosen(tab) == "63"
