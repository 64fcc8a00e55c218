from playwright.sync_api import expect


def test_dear_energy_moves_the_optimum(lab):
    lab.run("notebooks/11_cost_targets.ipynb")
    box = lab.explorer()
    expect(box).to_contain_text("ΔTmin 10 K")
    lab.drag(box, 0, 100)  # the price of energy
    expect(box).not_to_contain_text("ΔTmin 10 K", timeout=20_000)
    expect(box).to_contain_text("Units 7")
