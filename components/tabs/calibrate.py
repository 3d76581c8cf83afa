def show(scene, view): view.fill("panel","calibrate",lambda: "todo")
