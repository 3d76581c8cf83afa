def show(scene, view): view.fill("panel","data",lambda: "todo")
