from playwright.sync_api import expect


def test_dragging_the_weights_changes_the_winner(lab):
    lab.run("notebooks/14_choosing_a_design.ipynb")
    box = lab.explorer()
    expect(box).to_contain_text("First: High solids")
    lab.drag(box, 0, -200)  # no weight on heat
    expect(box).to_contain_text("First: Powder")
