from playwright.sync_api import expect


def test_adding_a_match_finishing_and_undoing(lab):
    lab.run("notebooks/12_network_design.ipynb")
    box = lab.explorer()
    expect(box).to_contain_text("Units 0")
    box.get_by_role("button", name="Add match").click()
    expect(box).to_contain_text("Units 1")
    box.get_by_role("button", name="Add match").click()
    expect(box).to_contain_text("Not added.")
    box.get_by_role("button", name="Finish").click()
    expect(box).not_to_contain_text("not brought to its target")
    expect(box).not_to_contain_text("Penalty 0 kW")
    box.get_by_role("button", name="Undo").click()
    expect(box).to_contain_text("Units 1")
    box.locator("select").nth(1).select_option(label="Cold utility")
    box.locator("select").nth(2).select_option(label="Below the pinch")
    expect(box).to_contain_text("Tick-off")
    box.get_by_role("button", name="Add match").click()
    expect(box).to_contain_text("Units 2")
