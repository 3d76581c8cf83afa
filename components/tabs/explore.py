def show(scene, view): view.fill("panel","explore",lambda: "todo")
