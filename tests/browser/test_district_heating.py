from playwright.sync_api import expect


def test_dear_fuel_makes_the_boiler_burn_hydrogen(lab):
    lab.run("notebooks/10_district_heating.ipynb")
    box = lab.explorer()
    expect(box).to_contain_text("Hydrogen burnt 0 kg")
    lab.drag(box, 4, 200)  # the fuel's price
    expect(box).not_to_contain_text("Hydrogen burnt 0 kg", timeout=20_000)
    expect(box).to_contain_text("Recovered heat")
