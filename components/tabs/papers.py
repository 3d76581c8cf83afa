def show(scene, view): view.fill("panel","papers",lambda: "todo")
