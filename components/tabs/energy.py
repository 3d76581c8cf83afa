def show(scene, view): view.fill("panel","energy",lambda: "todo")
