from playwright.sync_api import expect


def test_dragging_dt_min_and_the_solvent_load(lab):
    lab.run("notebooks/23_car_coating.ipynb")
    box = lab.explorer()
    expect(box).to_contain_text("Toluene 90 kg/h")
    lab.drag(box, 0, 400)
    expect(box).to_contain_text("ΔTmin 40 K")
    lab.drag(box, 1, -200)
    expect(box).to_contain_text("Toluene 0 kg/h")
